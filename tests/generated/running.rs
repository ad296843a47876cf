//! The ways of running a program agree, and optimised code needs no more room than `-O0` does.

use fsub_backend::Mode;
use fsub_frontend::errors::Code;
use fsub_generator::{Feature, Program, Seed, Settings, System, Theme, WRONG_ARM};
use fsub_generator::{imported_files, program};

use crate::checking::WELL_TYPED;
use crate::compiler::{Behaviour, INFERRED, Room, STEPS, Session, Way};
use crate::property::{Outcome, for_all, require};
use crate::scratch::Scratch;

/// The constant factor by which optimised code may exceed `-O0` in stack, live data or allocation.
const FACTOR: u64 = 4;
/// What it may allocate besides.
const SPARE_BYTES: u64 = 16 << 10;
/// The room that `-O0` gets first. Nearly every program fits.
const LEAST_ROOM: Room = Room { stack: 64 << 10, heap: 32 << 10 };
/// For a recursion that goes on until it exhausts the stack.
const SHORT_STACK: Room = Room { stack: 32 << 10, heap: 16 << 20 };

#[test]
fn all_ways_of_running_agree() {
    let census = for_all(460, |settings, seed| {
        let made = program(settings, seed);
        let session = Session::check(&made.text, INFERRED)?.accepted(WELL_TYPED)?;
        match made.theme {
            Theme::Deep | Theme::Endless => exhausts_the_stack(&session, &made),
            // Each word of a large object costs the interpreter a step.
            Theme::Lifetimes => runs_alike(&session, 10 * STEPS, true),
            _ => runs_alike(&session, STEPS, false),
        }
    });
    census.assert_share("finished", 65);
    census.assert_share("stopped by an error", 3);
    census.assert_share("exhausted the stack", 3);
}

/// This alone runs the binary, and so can be pointed at another platform's.
#[test]
fn the_command_agrees_with_the_interpreter() {
    let census = for_all(37, |settings, seed| {
        let made = program(settings, seed);
        let session = Session::check(&made.text, INFERRED)?.accepted(WELL_TYPED)?;
        let (expected, error, stack) = match (made.theme, session.transcribe(STEPS)) {
            (Theme::Deep | Theme::Endless, _) => (None, Some(Code::StackExhausted), "32K"),
            (_, (_, Some(Code::Limit | Code::HeapExhausted))) => return Ok("too long to compare"),
            (_, (output, error)) => (Some(output), error, "1G"),
        };
        let stress = if seed.number % 2 == 0 { &["--gc-stress"][..] } else { &[] };
        let arguments = [&["run", "-", "--max-stack", stack], stress].concat();
        let found = Scratch::with(&imported_files(&made.text)).run(&arguments, &made.text);
        let ends_alike = error.map_or(found.status == Some(0), |code| {
            found.status == Some(3) && found.stderr.contains(&format!("error[{}]", code.name()))
        });
        let agrees = ends_alike && expected.as_ref().is_none_or(|output| *output == found.stdout);
        let details = || format!("{expected:?} {error:?}\n{found:?}");
        require(agrees, "`fsub run` agrees with the interpreter", &made.text, details)?;
        Ok("compared")
    });
    census.assert_share("compared", 80);
}

/// Holds compiled code against the interpreter, if that ends within `steps`.
///
/// The peaks of live data and of the stack are compared through their limits. `-O0` gets twice the
/// room until it fits, and optimised code must then fit in a multiple of that.
pub fn runs_alike(session: &Session, steps: u64, fits_least_heap: bool) -> Outcome {
    let (text, expected) = (session.text, session.interpret(steps)?);
    if matches!(expected.error, Some(Code::Limit | Code::HeapExhausted)) {
        return Ok("too long to compare");
    }
    let is_right = !expected.results.contains(WRONG_ARM);
    require(is_right, "a `case` takes the first arm that matches", text, String::new)?;
    let agrees = |way: Way, found: &Behaviour| {
        let claim = match found.error {
            Some(Code::HeapExhausted) => {
                format!("the run {way:?} keeps no more alive than it needs")
            }
            Some(Code::StackExhausted) => {
                format!("the run {way:?} takes no more stack than it needs")
            }
            _ => format!("the run {way:?} agrees with the interpreter"),
        };
        require(*found == expected, &claim, text, || format!("{expected:?}\n{found:?}"))
    };
    let mut room = LEAST_ROOM;
    let allocated = loop {
        let (found, allocated) = session.run(Way::Unoptimised, room)?;
        // No step of the interpreter takes more than a few words.
        let may_grow = |bytes| bytes < 256 * steps;
        match found.error {
            Some(Code::HeapExhausted) if may_grow(room.heap) && !fits_least_heap => room.heap *= 2,
            Some(Code::StackExhausted) if may_grow(room.stack) => room.stack *= 2,
            _ => break agrees(Way::Unoptimised, &found).map(|()| allocated)?,
        }
    };
    for way in Way::OPTIMISED {
        let room = Room { stack: FACTOR * room.stack, heap: FACTOR * room.heap };
        let (found, own) = session.run(way, room)?;
        agrees(way, &found)?;
        let claim = format!("the run {way:?} allocates no more than `-O0`");
        let details = || format!("{own} bytes against {allocated}");
        require(own <= FACTOR * allocated + SPARE_BYTES, &claim, text, details)?;
    }
    Ok(if expected.error.is_some() { "stopped by an error" } else { "finished" })
}

/// The ways of running may come to different depths, but must agree as far as they come.
fn exhausts_the_stack(session: &Session, made: &Program) -> Outcome {
    let interpreted = session.interpret(STEPS / 10)?;
    let depth = |way: Way| -> Outcome<u64> {
        let (found, _) = session.run(way, SHORT_STACK)?;
        let details = || format!("{interpreted:?}\n{found:?}");
        let claim = format!("an endless recursion exhausts the stack in the run {way:?}");
        require(found.error == Some(Code::StackExhausted), &claim, &made.text, details)?;
        let agrees = found.results.chars().zip(interpreted.results.chars()).all(|(a, b)| a == b);
        let claim = format!("the run {way:?} agrees with the interpreter");
        require(agrees && interpreted.error == Some(Code::Limit), &claim, &made.text, details)?;
        let last = found.results.lines().rev().find_map(|line| line.strip_prefix("depth "));
        Ok(last.map_or(0, |depth| depth.parse().unwrap()))
    };
    let unoptimised = depth(Way::Unoptimised)?;
    // A frame that holds next to nothing has no cause to grow.
    let is_lean = made.features.contains(&Feature::LeanRecursion);
    for way in Way::OPTIMISED {
        let factor = if is_lean && way.mode() == Mode::Native { 1 } else { FACTOR };
        let own = depth(way)?;
        let claim = format!("a recursion that fits at `-O0` fits in the run {way:?}");
        let details = || format!("depth {own} against {unoptimised}");
        require(own * factor >= unoptimised, &claim, &made.text, details)?;
    }
    Ok("exhausted the stack")
}

#[test]
fn kernels_reach_every_low_level_operation() {
    let settings = Settings { theme: Theme::Kernels, ..Settings::plain(System::Unified) };
    let mut unseen = vec![
        "isFloat(",
        "isRaw(",
        "rawMake(",
        "boxElements(",
        "= rawGet(",
        "= rawSet(",
        "unchecked rawGet(",
        "unchecked rawSet(",
        "unchecked arrayGet(",
        "unchecked arraySet(",
        "unchecked codeAt(",
        "isIndex(",
        "fits(",
        "rawRef(",
        "rawRead(",
        "rawWrite(",
        "floats(",
        "rawGetPair(",
        "rawSetPair(",
        "duplicate(",
        "pairs(",
        "negatePair(",
        "sqrtPair(",
    ];
    for number in 0..200 {
        let text = program(settings, &Seed::new(number)).text;
        let listing = Scratch::with(&[]).run(&["emit", "optimized", "-"], &text);
        assert_eq!(listing.status, Some(0), "{}", listing.stderr);
        unseen.retain(|operation| !listing.stdout.contains(operation));
        if unseen.is_empty() {
            break;
        }
    }
    assert_eq!(unseen, [""; 0]);
}
