//! The operations that generated code calls the runtime for.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::abi::{Context, Exit, Helper};
use crate::arrays::elements;
use crate::heap::Heap;
use crate::host::{Failure, Host};
use crate::layout::{Word, decode_int, encode_int};
use crate::shapes::Shapes;
use crate::strings::{Blank, Extent, Text, format_float, scalar};
use crate::value::Value;

const UNIT: Word = encode_int(0);

/// Longer output is written in pieces and a longer message is cut, so that converting either
/// takes little memory.
const PIECE_CHARACTERS: usize = 1 << 16;

/// So many decimal places show any float exactly.
const MAX_PLACES: usize = 1074;

/// One entry into generated code.
pub struct Session<'a> {
    pub heap: &'a mut Heap,
    pub shapes: &'a Shapes,
    pub host: &'a mut dyn Host,
    /// Why a helper stopped the program: a failure, or the payload of a panic.
    pub stopped: Option<Result<Failure, Box<dyn Any + Send>>>,
}

/// Runs a helper, on the host's stack. If it fails, the context says that the program must stop.
///
/// # Safety
/// `context` is that of a running session, and the operands are what the helper expects.
pub unsafe extern "C" fn dispatch(
    helper: Helper,
    a: Word,
    b: Word,
    c: Word,
    context: *mut Context,
) -> Word {
    // SAFETY: the session outlives the code that it entered, and is not otherwise in use.
    let session = unsafe { &mut *(*context).session.cast::<Session<'_>>() };
    // A panic must not unwind into generated code, so it is carried round.
    // SAFETY: the caller's promise.
    session.stopped =
        match catch_unwind(AssertUnwindSafe(|| unsafe { session.run(helper, a, b, c) })) {
            Ok(Ok(result)) => return result,
            Ok(Err(failure)) => Some(Ok(failure)),
            Err(panic) => Some(Err(panic)),
        };
    // SAFETY: the caller's promise.
    unsafe { (*context).exit = Exit::Failed };
    UNIT
}

impl Session<'_> {
    /// # Safety
    /// The operands are what the helper expects, and the caller's frame has a map. The unsafe
    /// functions below ask the same, and read no string across an allocation.
    #[inline(always)]
    unsafe fn run(&mut self, helper: Helper, a: Word, b: Word, c: Word) -> Result<Word, Failure> {
        let (x, y) = (f64::from_bits(a), f64::from_bits(b));
        // SAFETY: the caller's promise.
        unsafe {
            match helper {
                Helper::Print => self.print(Text::of(a)),
                Helper::PrintLine => {
                    self.print(Text::of(a)).and_then(|_| self.print(Text::Narrow(b"\n")))
                }
                Helper::ReadLine => self.read(|host| Ok(host.read_line()?)),
                Helper::ReadAll => self.read(|host| Ok(host.read_all()?)),
                Helper::ArgumentCount => Ok(encode_int(self.host.arguments().len() as i64)),
                Helper::Argument => self.read(|host| {
                    host.arguments().get(index(a)).cloned().ok_or(Failure::IndexOutOfRange)
                }),
                Helper::Fail if self.heap.context().handler != 0 => {
                    self.heap.unwind_stack();
                    Ok(a)
                }
                Helper::Fail => {
                    let message = Text::of(a).get(0..PIECE_CHARACTERS).unwrap_or(Text::of(a));
                    Err(Failure::Fail(message.to_str().into_owned()))
                }
                Helper::Report => {
                    self.host.report(index(a) as u32, Value::new(b, self.shapes))?;
                    Ok(UNIT)
                }
                Helper::SetGlobal => self.heap.set_global(index(a) as u64, b).map(|()| UNIT),

                Helper::FloatRemainder => Ok((x % y).to_bits()),
                Helper::Floor => Ok(x.floor().to_bits()),
                Helper::Exp => Ok(x.exp().to_bits()),
                Helper::Log => Ok(x.ln().to_bits()),
                Helper::Sin => Ok(x.sin().to_bits()),
                Helper::Cos => Ok(x.cos().to_bits()),
                Helper::Atan2 => Ok(x.atan2(y).to_bits()),
                Helper::Pow => Ok(x.powf(y).to_bits()),

                Helper::ShowInt => self.string(itoa::Buffer::new().format(decode_int(a))),
                Helper::ShowFloat => self.string(&format_float(x)),
                Helper::ShowFixed => self.string(&format!("{y:.0$}", index(a).min(MAX_PLACES))),
                Helper::ReadFloat => Ok(Text::of(a).to_str().parse().unwrap_or(f64::NAN).to_bits()),
                Helper::FromCodeArray => self.string_of_codes(a, index(b)),
                Helper::Substring => self.substring(a, index(b), index(c)),
                Helper::Concat => self.concat(a, b),
                Helper::ConcatArray => self.concat_array(a),

                Helper::ArrayMake => self.heap.array(decode_int(a), b),
                Helper::RawArrayMake => self.heap.raw_array(decode_int(a), b),
                Helper::BoxElements => self.heap.box_elements(a).map(|()| UNIT),

                Helper::Collect => self.collect(a, b as usize),
                Helper::GrowRemembered => self.heap.grow_remembered().map(|()| UNIT),
                Helper::GrowStack => self.heap.stack.grow(a),
                Helper::CountAllocated => Ok(self.heap.statistics().allocated_bytes),
            }
        }
    }

    fn print(&mut self, text: Text<'_>) -> Result<Word, Failure> {
        let length = text.extent().length;
        let starts = (0..length).step_by(PIECE_CHARACTERS);
        for piece in starts.flat_map(|at| text.get(at..length.min(at + PIECE_CHARACTERS))) {
            self.host.write(&piece.to_str())?;
        }
        Ok(UNIT)
    }

    unsafe fn read(
        &mut self,
        ask: impl FnOnce(&mut dyn Host) -> Result<String, Failure>,
    ) -> Result<Word, Failure> {
        let text = ask(self.host)?;
        // SAFETY: as for `run`.
        unsafe { self.string(&text) }
    }

    unsafe fn string(&mut self, text: &str) -> Result<Word, Failure> {
        let extent = Extent::of(text);
        // SAFETY: as for `run`.
        let (string, blank) = unsafe { self.blank(extent, &mut [])? };
        blank.fill(text, extent);
        Ok(string)
    }

    unsafe fn substring(&mut self, whole: Word, from: usize, to: usize) -> Result<Word, Failure> {
        // SAFETY: as for `run`.
        unsafe {
            let part = |whole| in_range(Text::of(whole).get(from..to));
            let mut roots = [whole];
            let (string, mut blank) = self.blank(part(whole)?.least_extent(), &mut roots)?;
            blank.push(part(roots[0])?);
            Ok(string)
        }
    }

    unsafe fn concat(&mut self, left: Word, right: Word) -> Result<Word, Failure> {
        // SAFETY: as for `run`.
        unsafe {
            let mut parts = [left, right];
            let extent = Text::of(left).extent().plus(Text::of(right).extent());
            let (string, mut blank) = self.blank(extent, &mut parts)?;
            parts.iter().for_each(|&part| blank.push(Text::of(part)));
            Ok(string)
        }
    }

    unsafe fn concat_array(&mut self, array: Word) -> Result<Word, Failure> {
        // SAFETY: as for `run`.
        unsafe {
            let parts = |array| elements(array).iter().map(|&part| Text::of(part));
            let extent = parts(array).map(Text::extent).fold(Extent::default(), Extent::plus);
            let mut roots = [array];
            let (string, mut blank) = self.blank(extent, &mut roots)?;
            parts(roots[0]).for_each(|part| blank.push(part));
            Ok(string)
        }
    }

    unsafe fn string_of_codes(&mut self, array: Word, length: usize) -> Result<Word, Failure> {
        // SAFETY: as for `run`.
        unsafe {
            let codes = |array| in_range(elements(array).get(..length));
            let wide = codes(array)?.iter().fold(0, |bits, code| bits | code) > encode_int(0xFF);
            let mut roots = [array];
            let (string, mut blank) = self.blank(Extent { length, wide }, &mut roots)?;
            let codes = codes(roots[0])?.iter().map(|&code| decode_int(code));
            if wide {
                blank.push_codes(length, codes.map(|code| scalar(code).into()));
            } else {
                blank.push_codes(length, codes.map(|code| code as u32));
            }
            Ok(string)
        }
    }

    #[inline(always)]
    unsafe fn blank<'a>(
        &mut self,
        extent: Extent,
        roots: &mut [Word],
    ) -> Result<(Word, Blank<'a>), Failure> {
        if extent.length > Extent::MAX_LENGTH {
            return Err(self.heap.exhausted());
        }
        // SAFETY: as for `run`.
        unsafe {
            let string = self.heap.allocate(extent.header(), extent.field_count(), roots)?;
            Ok((string, Blank::of(string, extent)))
        }
    }

    unsafe fn collect(&mut self, bytes: u64, root_count: usize) -> Result<Word, Failure> {
        let mut roots = self.heap.context().roots;
        // SAFETY: as for `run`.
        unsafe { self.heap.reserve(bytes, &mut roots[..root_count])? };
        self.heap.context().roots = roots;
        Ok(UNIT)
    }
}

/// Unlike `ok_or`, this has no failure to drop on the usual path.
#[inline(always)]
fn in_range<T>(found: Option<T>) -> Result<T, Failure> {
    let Some(found) = found else { return Err(Failure::IndexOutOfRange) };
    Ok(found)
}

/// An integer as an index. A negative one is beyond every end.
fn index(word: Word) -> usize {
    usize::try_from(decode_int(word)).unwrap_or(usize::MAX)
}
