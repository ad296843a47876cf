//! The loop that runs bytecode.
//!
//! Its stack is laid out as machine code's is: each frame lies below its return address. Wherever it
//! calls a helper or stops, it first puts the address of the next step below the frame, as a call
//! would. So the collector and the reports of errors read both kinds of stack alike.
//!
//! All that is unsafe here rests on one condition: the bytecode came from a well-typed program.

mod compute;
mod heap;

use std::hint::{cold_path, select_unpredictable};
use std::sync::atomic::{AtomicU64, Ordering};

use fsub_runtime::abi::{ARGUMENTS_OFFSET, Context, Exit, HANDLER_BYTES, Helper};
use fsub_runtime::layout::{HEADER_OFFSET, WORD_BYTES, Word, decode_int};
use fsub_runtime::object::{fill, load, store};
use fsub_runtime::{Failure, INTERRUPTED, dispatch, sampled_position};

use super::bytecode::{
    Callee, Distance, END_CATCH, HALT, List, Operand, Operation, Step, Tables, Triple,
};
use crate::image::Fault;
use compute::{arity, compute, tag_key_of};

/// Below a frame there is always room for a return address.
const SPARE_BYTES: u64 = WORD_BYTES;

/// Calls the function whose first step is at `code`.
///
/// # Safety
/// As for [`crate::executor::Executor::enter`].
pub unsafe fn run(
    tables: &Tables,
    code: Word,
    context: *mut Context,
    stack_top: Word,
) -> Result<(), Failure> {
    let machine = Machine {
        next: code as *const Step,
        frame: stack_top,
        stack_limit: stack_top,
        context,
        constants: (tables.constants.as_ptr() as Word).wrapping_sub(1),
        lists: tables.lists.as_ptr(),
        tables,
    };
    // SAFETY: the caller's promise.
    let stop = unsafe {
        match sampled_position() {
            None => machine.run(|_| {}),
            Some(position) => {
                let stop = machine.run(|address| position.store(address, Ordering::Relaxed));
                position.store(0, Ordering::Relaxed);
                stop
            }
        }
    };
    match stop {
        Stop::Left => Ok(()),
        Stop::Interrupted => Err(Failure::Interrupted),
        Stop::Fault(fault) => Err(fault.into()),
    }
}

/// Its methods are all inlined, `run` too, so that its fields can stay in registers.
struct Machine<'a> {
    next: *const Step,
    /// The stack pointer.
    frame: Word,
    /// How far down the stack can be used without asking.
    stack_limit: Word,
    context: *mut Context,
    /// What the number of a constant operand is added to.
    constants: Word,
    lists: *const Operand,
    tables: &'a Tables,
}

enum Stop {
    /// The context says why.
    Left,
    Interrupted,
    Fault(Fault),
}

type Outcome<T = ()> = Result<T, Stop>;

impl<'a> Machine<'a> {
    /// `watch` is told the address of each step before it runs.
    #[inline(always)]
    unsafe fn run(mut self, watch: impl Fn(Word)) -> Stop {
        // SAFETY: the condition of this module.
        unsafe {
            if let Err(stop) = self.start() {
                return stop;
            }
            let mut allocated = dispatch(Helper::CountAllocated, 0, 0, 0, self.context);
            loop {
                watch(self.next as Word);
                let step = &*self.next;
                self.next = self.next.add(1);
                if let Err(stop) = self.execute(step, &mut allocated) {
                    return stop;
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn start(&mut self) -> Outcome {
        // SAFETY: the condition of this module.
        unsafe {
            self.stack_limit = self.ask(Helper::GrowStack, [self.frame - SPARE_BYTES, 0, 0])?;
            self.push(&raw const HALT as Word);
        }
        Ok(())
    }

    /// `allocated` is the count of bytes at the last [`Step::Tally`].
    #[inline(always)]
    unsafe fn execute(&mut self, step: &Step, allocated: &mut u64) -> Outcome {
        // SAFETY: the condition of this module.
        unsafe {
            match *step {
                Step::Enter { frame_bytes, parameters } => {
                    self.make_frame(frame_bytes)?;
                    self.receive(parameters);
                }
                Step::Call { callee, arguments } => {
                    self.pass(arguments);
                    self.push(self.next as Word);
                    self.next = self.entry(callee);
                }
                Step::TailCall { callee, arguments, frame_bytes } => {
                    self.pass(arguments);
                    self.frame += Word::from(frame_bytes);
                    self.next = self.entry(callee);
                }
                Step::Return { results, frame_bytes } => {
                    self.pass(results);
                    self.frame += Word::from(frame_bytes) + WORD_BYTES;
                    self.next = load(self.frame - WORD_BYTES) as *const Step;
                }
                Step::Catch(suspension) => {
                    self.pass(suspension);
                    self.push(self.next as Word);
                    self.make_frame(HANDLER_BYTES)?;
                    store(self.frame, (*self.context).pending_levels);
                    store(self.frame + WORD_BYTES, (*self.context).handler);
                    (*self.context).handler = self.frame;
                    self.push(&raw const END_CATCH as Word);
                    self.next = self.entry(Callee::Closure);
                }
                Step::EndCatch => self.leave_handler(0),
                Step::Raise(message) => {
                    store(self.buffer(), 0);
                    self.leave_handler(self.read(message));
                }
                Step::Pass(operands) => self.pass(operands),
                Step::Receive(slots) => self.receive(slots),
                Step::Help { helper, to, operands: [a, b, c] } => {
                    let result = self.help(helper, [self.read(a), self.read(b), self.read(c)])?;
                    self.write(to, result);
                }

                Step::Jump(distance) => self.jump(distance),
                Step::Repeat(distance) => {
                    if INTERRUPTED.load(Ordering::Relaxed) {
                        self.suspend();
                        return Err(Stop::Interrupted);
                    }
                    self.jump(distance);
                }
                Step::JumpUnless { test, distance } => {
                    self.jump_unless(self.read(test) != 0, distance)
                }
                Step::JumpUnlessInts { orders, left, right, distance } => {
                    let order = (self.read(left) as i64).cmp(&(self.read(right) as i64));
                    self.jump_unless(orders.include(Some(order)), distance);
                }
                Step::Switch { subject, table } => {
                    self.switch(table, decode_int(self.read(subject)))
                }
                Step::Match { subject, table } => {
                    self.switch(table, tag_key_of(self.read(subject)))
                }

                Step::Move { to, from } => self.write(to, self.read(from)),
                Step::Clear { first, count } => {
                    fill(self.frame + Word::from(first.0), count.into(), 0)
                }
                Step::Compute(operation, triple) => self.compute(operation, triple)?,
                Step::Add(triple) => self.compute(Operation::Add, triple)?,
                Step::Subtract(triple) => self.compute(Operation::Subtract, triple)?,
                Step::WrappingAdd(triple) => self.compute(Operation::WrappingAdd, triple)?,
                Step::WrappingSubtract(triple) => {
                    self.compute(Operation::WrappingSubtract, triple)?
                }
                Step::FloatAdd(triple) => self.compute(Operation::FloatAdd, triple)?,
                Step::FloatSubtract(triple) => self.compute(Operation::FloatSubtract, triple)?,
                Step::FloatMultiply(triple) => self.compute(Operation::FloatMultiply, triple)?,

                Step::Allocate { to, words, offset } => {
                    let start = self.allocate(Word::from(words.length) * WORD_BYTES)?;
                    self.copy(words, start);
                    self.write(to, start + Word::from(offset));
                }
                Step::BoxFloat { to, float } => {
                    let value = self.box_float(self.read(float))?;
                    self.write(to, value);
                }
                Step::FromCode(Triple { to, left, right }) => {
                    let string = self.string_of_code(self.read(left), self.read(right))?;
                    self.write(to, string);
                }
                Step::Load { to, object, offset } => {
                    self.write(to, load(self.read(object).wrapping_add_signed(offset.into())));
                }
                Step::Store { object, offset, contents, is_value } => {
                    let slot = self.read(object).wrapping_add_signed(offset.into());
                    self.assign(slot, self.read(contents), is_value)?;
                }
                Step::Get { to, element, beyond } => {
                    self.write(to, load(self.element(element, beyond)?))
                }
                Step::Set { contents, element, beyond, is_value } => {
                    self.assign(self.element(element, beyond)?, self.read(contents), is_value)?;
                }
                Step::ReadRegion { to, offset } => {
                    self.write(to, load(self.region() + Word::from(offset)))
                }
                Step::WriteRegion { offset, from } => {
                    store(self.region() + Word::from(offset), self.read(from))
                }
                Step::Tally(counter) => {
                    let before =
                        std::mem::replace(allocated, self.ask(Helper::CountAllocated, [0; 3])?);
                    let counter = &*(self.read(counter) as *const AtomicU64);
                    counter.fetch_add(*allocated - before, Ordering::Relaxed);
                }

                Step::Fail(fault) => return Err(self.fail(fault)),
                Step::Halt => return Err(Stop::Left),
                Step::CrossBarrier => {
                    (*self.context).barrier_top -= WORD_BYTES;
                    self.next = load((*self.context).barrier_top) as *const Step;
                }
            }
        }
        Ok(())
    }

    /// The stack pointer is at the return address.
    #[inline(always)]
    unsafe fn make_frame(&mut self, bytes: u32) -> Outcome {
        let lowest = self.frame.saturating_sub(Word::from(bytes) + SPARE_BYTES);
        if lowest < self.stack_limit || INTERRUPTED.load(Ordering::Relaxed) {
            cold_path();
            // SAFETY: the condition of this module.
            unsafe {
                (*self.context).innermost = self.frame;
                if INTERRUPTED.load(Ordering::Relaxed) {
                    return Err(Stop::Interrupted);
                }
                self.stack_limit = self.ask(Helper::GrowStack, [lowest, 0, 0])?;
            }
        }
        self.frame -= Word::from(bytes);
        Ok(())
    }

    /// Returns from the innermost [`Step::Catch`], whose first result is in the buffer.
    #[inline(always)]
    unsafe fn leave_handler(&mut self, message: Word) {
        // SAFETY: the condition of this module.
        unsafe {
            let handler = (*self.context).handler;
            (*self.context).pending_levels = load(handler);
            (*self.context).handler = load(handler + WORD_BYTES);
            store(self.buffer() + WORD_BYTES, message);
            self.frame = handler + Word::from(HANDLER_BYTES) + WORD_BYTES;
            self.next = load(self.frame - WORD_BYTES) as *const Step;
        }
    }

    /// The first step of a function whose arguments are in the buffer.
    #[inline(always)]
    unsafe fn entry(&self, callee: Callee) -> *const Step {
        // SAFETY: the condition of this module.
        unsafe {
            let own = || load(load(self.buffer()).wrapping_add_signed(HEADER_OFFSET.into()));
            load(match callee {
                Callee::Known(header) => self.read(header),
                Callee::ClosureOr { arity: given, adapter } if arity(own()) != given.into() => {
                    self.read(adapter)
                }
                Callee::Closure | Callee::ClosureOr { .. } => own(),
            }) as *const Step
        }
    }

    #[inline(always)]
    unsafe fn compute(&self, operation: Operation, Triple { to, left, right }: Triple) -> Outcome {
        // SAFETY: the condition of this module.
        unsafe {
            let result = compute(operation, self.read(left), self.read(right));
            self.write(to, result.map_err(|fault| self.fail(fault))?);
        }
        Ok(())
    }

    #[inline(always)]
    fn jump(&mut self, distance: Distance) {
        self.next = self.next.wrapping_offset(distance as isize);
    }

    #[inline(always)]
    fn jump_unless(&mut self, holds: bool, distance: Distance) {
        if !holds {
            // This keeps it a branch, which the processor can predict, and not a conditional move.
            cold_path();
            self.jump(distance);
        }
    }

    #[inline(always)]
    fn switch(&mut self, table: u32, key: i64) {
        self.jump(self.tables.switches[table as usize].find(key));
    }

    /// Runs a helper that may collect.
    #[inline(always)]
    unsafe fn help(&self, helper: Helper, operands: [Word; 3]) -> Outcome<Word> {
        // SAFETY: the condition of this module.
        unsafe {
            self.suspend();
            self.ask(helper, operands)
        }
    }

    #[inline(always)]
    unsafe fn ask(&self, helper: Helper, [a, b, c]: [Word; 3]) -> Outcome<Word> {
        // SAFETY: the condition of this module.
        unsafe {
            let result = dispatch(helper, a, b, c, self.context);
            if (*self.context).exit == Exit::Returned { Ok(result) } else { Err(Stop::Left) }
        }
    }

    #[inline(always)]
    unsafe fn fail(&self, fault: Fault) -> Stop {
        cold_path();
        // SAFETY: the condition of this module.
        unsafe { self.suspend() };
        Stop::Fault(fault)
    }

    /// Makes the stack look as it would during a call by the present step.
    #[inline(always)]
    unsafe fn suspend(&self) {
        // SAFETY: there is a spare word below the frame.
        unsafe {
            store(self.frame - WORD_BYTES, self.next as Word);
            (*self.context).innermost = self.frame - WORD_BYTES;
        }
    }

    #[inline(always)]
    unsafe fn push(&mut self, word: Word) {
        self.frame -= WORD_BYTES;
        // SAFETY: there is a spare word below the frame.
        unsafe { store(self.frame, word) };
    }

    #[inline(always)]
    unsafe fn read(&self, Operand(number): Operand) -> Word {
        let base = select_unpredictable(number & 1 == 0, self.frame, self.constants);
        // SAFETY: the condition of this module.
        unsafe { load(base.wrapping_add(number.into())) }
    }

    #[inline(always)]
    unsafe fn write(&self, slot: Operand, word: Word) {
        // SAFETY: the condition of this module.
        unsafe { store(self.frame + Word::from(slot.0), word) }
    }

    /// Stores the operands in a row from `start` on.
    #[inline(always)]
    unsafe fn copy(&self, operands: List, mut start: Word) {
        // SAFETY: the condition of this module.
        unsafe {
            for &operand in self.list(operands) {
                store(start, self.read(operand));
                start += WORD_BYTES;
            }
        }
    }

    #[inline(always)]
    unsafe fn pass(&self, operands: List) {
        // SAFETY: the condition of this module.
        unsafe { self.copy(operands, self.buffer()) }
    }

    #[inline(always)]
    unsafe fn receive(&self, slots: List) {
        let mut next = self.buffer();
        // SAFETY: the condition of this module.
        unsafe {
            for &slot in self.list(slots) {
                self.write(slot, load(next));
                next += WORD_BYTES;
            }
        }
    }

    #[inline(always)]
    unsafe fn list(&self, List { start, length }: List) -> &'a [Operand] {
        // SAFETY: the list is one of the tables'.
        unsafe { std::slice::from_raw_parts(self.lists.add(start as usize), length as usize) }
    }

    #[inline(always)]
    fn region(&self) -> Word {
        self.context as Word
    }

    #[inline(always)]
    fn buffer(&self) -> Word {
        self.region() + ARGUMENTS_OFFSET
    }
}
