//! Machine code written by hand, including forms that Cranelift is not known to produce.

use cranelift_entity::EntityRef;

use super::*;
use crate::native::code::Transfer;

/// `push rbp; mov rbp, rsp`
const PROLOGUE: &[u8] = &[0x55, 0x48, 0x89, 0xE5];
/// `mov rsp, rbp; pop rbp; ret`
const EPILOGUE: &[u8] = &[0x48, 0x89, 0xEC, 0x5D, 0xC3];

const CALL_RDI: &[u8] = &[0xFF, 0xD7];
const MOV_RAX_RDI: &[u8] = &[0x48, 0x89, 0xF8];
const MOV_RAX_RBX: &[u8] = &[0x48, 0x89, 0xD8];

/// Refines a function with one result. A call may come first in its body.
fn refined(body: &[u8]) -> Option<Vec<u8>> {
    let bytes = [PROLOGUE, body, EPILOGUE].concat();
    let site = Site { transfer: Transfer::Call(1), ..Site::default() };
    let sites = [(0..bytes.len() as u32, site)];
    let after_call = (PROLOGUE.len() + CALL_RDI.len()) as u32;
    let frames =
        Vec::from_iter(body.starts_with(CALL_RDI).then(|| (after_call, FrameMap::default())));
    let code = Code { bytes, frames, ..Code::default() };
    refine(&code, &sites, FunctionId::new(0), 1).map(|code| code.bytes)
}

#[test]
fn a_function_without_slots_loses_its_frame() {
    assert_eq!(refined(MOV_RAX_RDI), Some([MOV_RAX_RDI, &[0xC3]].concat()));
    assert_eq!(refined(CALL_RDI), Some([CALL_RDI, &[0xC3]].concat()));
}

/// The refined code in Intel's syntax, on one line.
fn refined_text(body: &[&[u8]]) -> String {
    let bytes = refined(&body.concat()).expect("the code is understood");
    let decoder = iced_x86::Decoder::new(64, &bytes, iced_x86::DecoderOptions::NONE);
    decoder.into_iter().map(|instruction| instruction.to_string()).collect::<Vec<_>>().join("; ")
}

#[test]
fn a_dead_move_goes_and_a_constant_takes_its_short_form() {
    let add_rax_7 = &[0x48, 0x05, 7, 0, 0, 0];
    assert_eq!(refined_text(&[MOV_RAX_RBX, MOV_RAX_RDI]), "mov rax,rdi; ret");
    assert_eq!(refined(add_rax_7), Some(vec![0x48, 0x83, 0xC0, 7, 0xC3]));
}

#[test]
fn each_path_gets_its_own_return_and_a_short_jump() {
    let (test_rdi, je_far) = (&[0x48, 0x85, 0xFF], &[0x0F, 0x84, 8, 0, 0, 0]);
    let (jmp_far, mov_rax_rsi) = (&[0xE9, 3, 0, 0, 0], &[0x48, 0x89, 0xF0]);
    assert_eq!(
        refined_text(&[test_rdi, je_far, MOV_RAX_RDI, jmp_far, mov_rax_rsi]),
        "test rdi,rdi; je short 9; mov rax,rdi; ret; mov rax,rsi; ret"
    );
}

#[test]
fn a_frame_is_only_as_large_as_its_slots() {
    let (sub_rsp_32, add_rsp_32) = (&[0x48, 0x83, 0xEC, 32], &[0x48, 0x83, 0xC4, 32]);
    let (save_rdi, load_rax) = (&[0x48, 0x89, 0x3C, 0x24], &[0x48, 0x8B, 0x04, 0x24]);
    assert_eq!(
        refined_text(&[sub_rsp_32, save_rdi, load_rax, add_rsp_32]),
        "lea rsp,[rsp-8]; mov [rsp],rdi; mov rax,[rsp]; lea rsp,[rsp+8]; ret"
    );
}

#[test]
fn what_is_not_understood_is_left_alone() {
    let bodies: [(&str, &[u8]); 7] = [
        ("a register that outlives a call", &[CALL_RDI, MOV_RAX_RBX].concat()),
        ("a jump on rcx", &[0xE3, 0]),
        ("a jump into an instruction", &[0x74, 1]),
        ("a jump before the start", &[0x74, 0xF9]),
        ("a slot below the stack pointer", &[0x48, 0x8B, 0x44, 0x24, 0xF8]),
        ("a constant outside the code", &[0x48, 0x8B, 0x05, 0, 1, 0, 0]),
        ("no instruction", &[0x06]),
    ];
    for (what, body) in bodies {
        assert_eq!(refined(body), None, "{what}");
    }
}

#[test]
fn arbitrary_bytes_are_refined_to_instructions_or_left_alone() {
    let mut state = 1_u64;
    let mut random = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 56) as u8
    };
    let mut refined_count = 0;
    for _ in 0..30_000 {
        // The prefix makes many of them operations on whole registers.
        let body: Vec<u8> =
            (0..1 + random() % 3).flat_map(|_| [0x48, random(), random()]).collect();
        if let Some(bytes) = refined(&body) {
            let mut decoder = iced_x86::Decoder::new(64, &bytes, iced_x86::DecoderOptions::NONE);
            assert!(!decoder.decode().is_invalid(), "{body:x?}");
            refined_count += 1;
        }
    }
    assert!(refined_count > 1000, "{refined_count}");
}
