//! Writing blocks out as machine code, with short jumps and with small loops in few cache lines.

use std::ops::Range;

use cranelift_codegen::binemit::Reloc;
use fsub_middle::closures::{FunctionId, Place};
use iced_x86::{Encoder, FlowControl};

use super::{Condition, Exit, Routine, Step, UD2};
use crate::image::Trap;
use crate::native::code::{CODE_ALIGNMENT, Code, Reference};
use crate::native::symbol::Symbol;

/// After so many rounds of lengthening jumps that do not reach, all are made long.
const MAX_ROUNDS: usize = 8;

/// A longer loop gains too little from alignment.
const MAX_ALIGNED_LINES: usize = 4;

/// Constants keep their place within so many bytes.
const CONSTANT_ALIGNMENT: usize = 16;

/// The forms that Intel and AMD recommend, by length.
const NO_OPS: [&[u8]; 8] = [
    &[0x90],
    &[0x66, 0x90],
    &[0x0F, 0x1F, 0],
    &[0x0F, 0x1F, 0x40, 0],
    &[0x0F, 0x1F, 0x44, 0, 0],
    &[0x66, 0x0F, 0x1F, 0x44, 0, 0],
    &[0x0F, 0x1F, 0x80, 0, 0, 0, 0],
    &[0x0F, 0x1F, 0x84, 0, 0, 0, 0, 0],
];

pub fn encode(routine: &Routine, original: &Code, id: FunctionId) -> Option<Code> {
    let mut text = Text::new(routine)?;
    for round in 0.. {
        text.locate();
        if !text.lengthen_jumps(round == MAX_ROUNDS) {
            break;
        }
    }
    let mut writer = Writer {
        text: &text,
        code: Code { place: original.place, ..Code::default() },
        constants: Vec::new(),
        tables: Vec::new(),
    };
    text.items.iter().for_each(|item| writer.item(item));
    writer.data(original, id)?;
    Some(writer.code)
}

struct Text<'a> {
    items: Vec<Item<'a>>,
    /// The bytes of all plain instructions.
    bytes: Vec<u8>,
    /// The offset of each block, and after those of each trap.
    labels: Vec<usize>,
}

enum Item<'a> {
    Label(usize),
    /// Comes before a loop, which ends with the item `last`.
    Padding {
        bytes: usize,
        last: usize,
    },
    Plain {
        step: &'a Step,
        bytes: Range<usize>,
        address: Option<Address<'a>>,
    },
    Jump {
        condition: Option<Condition>,
        label: usize,
        is_long: bool,
        place: Place,
    },
    Trap(Trap, Place),
}

/// Data that an instruction names relative to its own end, in the four bytes from `field` on.
struct Address<'a> {
    field: usize,
    /// `None` for a constant.
    table: Option<&'a [usize]>,
}

impl Item<'_> {
    fn jump(condition: Option<Condition>, label: usize) -> Self {
        Item::Jump { condition, label, is_long: false, place: Place::default() }
    }

    fn size(&self) -> usize {
        match self {
            Item::Label(_) => 0,
            Item::Padding { bytes, .. } => *bytes,
            Item::Plain { bytes, .. } => bytes.len(),
            Item::Jump { is_long: false, .. } | Item::Trap(..) => 2,
            Item::Jump { condition, .. } => 5 + usize::from(condition.is_some()),
        }
    }
}

impl<'a> Text<'a> {
    fn new(routine: &'a Routine) -> Option<Text<'a>> {
        let mut encoder = Encoder::new(64);
        let (mut items, mut traps, mut length) = (Vec::new(), Vec::new(), 0);
        let mut paddings = vec![None; routine.blocks.len()];
        for (position, &id) in routine.order.iter().enumerate() {
            let block = &routine.blocks[id];
            paddings[id] = Some(items.len());
            items.extend([Item::Padding { bytes: 0, last: 0 }, Item::Label(id)]);
            for (index, step) in block.steps.iter().enumerate() {
                let op = &step.instruction;
                if op.flow_control() == FlowControl::ConditionalBranch {
                    let (condition, label) =
                        (Some(Condition::of(op)?), paddings.len() + traps.len());
                    items.push(Item::Jump { condition, label, is_long: false, place: step.place });
                    traps.push([Item::Label(label), Item::Trap(step.trap?, step.place)]);
                    continue;
                }
                let bytes = length..length + encoder.encode(op, 0).ok()?;
                let table =
                    if let Exit::Table(targets) = &block.exit { Some(&targets[..]) } else { None };
                let table = table.filter(|_| index + 2 == block.steps.len());
                let names_data = op.is_ip_rel_memory_operand() && step.reference.is_none();
                (names_data || table.is_none()).then_some(())?;
                let field = || encoder.get_constant_offsets().displacement_offset();
                let address = names_data.then(|| Address { field: field(), table });
                length = bytes.end;
                items.push(Item::Plain { step, bytes, address });
            }
            let next = routine.order.get(position + 1).copied();
            items.extend(jumps(&block.exit, next, |target| paddings[target]));
            let end = items.len() - 1;
            for start in block.exit.targets().filter(|_| !block.is_cold).flat_map(|to| paddings[to])
            {
                items[start] = Item::Padding { bytes: 0, last: end };
            }
        }
        let labels = vec![0; paddings.len() + traps.len()];
        items.extend(traps.into_iter().flatten());
        Some(Text { items, bytes: encoder.take_buffer(), labels })
    }

    /// Settles the padding and the labels, for the jumps as they are.
    fn locate(&mut self) {
        let mut offset = 0;
        for index in 0..self.items.len() {
            match self.items[index] {
                Item::Label(label) => self.labels[label] = offset,
                Item::Padding { last, .. } if last > index => {
                    let bytes = padding(offset, &self.items[index + 1..=last]);
                    self.items[index] = Item::Padding { bytes, last };
                }
                Item::Padding { .. } | Item::Plain { .. } | Item::Jump { .. } | Item::Trap(..) => {}
            }
            offset += self.items[index].size();
        }
    }

    /// Says whether any jump had to change.
    fn lengthen_jumps(&mut self, all: bool) -> bool {
        let (mut end, mut changed) = (0, false);
        for item in &mut self.items {
            end += item.size();
            if let Item::Jump { label, is_long: is_long @ false, .. } = item {
                *is_long = all || i8::try_from(self.labels[*label] as i64 - end as i64).is_err();
                changed |= *is_long;
            }
        }
        changed
    }
}

/// The jumps that end a block, given the one after it and the places of those before.
fn jumps<'a>(
    exit: &Exit,
    next: Option<usize>,
    place_before: impl Fn(usize) -> Option<usize>,
) -> impl Iterator<Item = Item<'a>> {
    let (branch, last) = match *exit {
        Exit::Jump(target) => (None, Some(target)),
        Exit::Branch { condition, taken, other } => {
            // Of two jumps, the likelier should be the first: it closes the smaller loop.
            if Some(taken) == next
                || Some(other) != next && place_before(other) > place_before(taken)
            {
                (Some(Item::jump(Some(condition.negated()), other)), Some(taken))
            } else {
                (Some(Item::jump(Some(condition), taken)), Some(other))
            }
        }
        Exit::Table(_) | Exit::Leave | Exit::Stop => (None, None),
    };
    let last = last.filter(|&target| Some(target) != next);
    branch.into_iter().chain(last.map(|target| Item::jump(None, target)))
}

/// The bytes that move an innermost loop to the start of a line, if that saves it a line and
/// costs at most half of one.
fn padding(offset: usize, body: &[Item<'_>]) -> usize {
    let mut bytes = 0;
    for item in body {
        bytes += item.size();
        let has_inner_loop = matches!(item, Item::Padding { last: 1.., .. });
        if has_inner_loop || bytes > MAX_ALIGNED_LINES * CODE_ALIGNMENT {
            return 0;
        }
    }
    let gap = offset.next_multiple_of(CODE_ALIGNMENT) - offset;
    let lines = |start: usize| (start % CODE_ALIGNMENT + bytes).div_ceil(CODE_ALIGNMENT);
    if lines(0) < lines(offset) && gap <= CODE_ALIGNMENT / 2 { gap } else { 0 }
}

struct Writer<'a> {
    text: &'a Text<'a>,
    code: Code,
    /// Each field that names a constant, and the constant's offset in the original code.
    constants: Vec<(Field, usize)>,
    tables: Vec<(Field, &'a [usize])>,
}

/// Four bytes at `offset` that hold a distance from `origin`.
#[derive(Clone, Copy)]
struct Field {
    offset: usize,
    origin: usize,
}

impl<'a> Writer<'a> {
    fn item(&mut self, item: &Item<'a>) {
        let (start, end) = (self.code.bytes.len(), self.code.bytes.len() + item.size());
        let bytes = &mut self.code.bytes;
        let place = match *item {
            Item::Label(_) => return,
            Item::Padding { .. } => {
                while bytes.len() < end {
                    bytes.extend(NO_OPS[(end - bytes.len()).min(NO_OPS.len()) - 1]);
                }
                return;
            }
            Item::Plain { step, bytes: ref range, ref address } => {
                bytes.extend(&self.text.bytes[range.clone()]);
                self.describe(step, address.as_ref(), start..end);
                step.place
            }
            Item::Jump { condition, label, is_long, place } => {
                match (condition, is_long) {
                    (None, false) => bytes.push(0xEB),
                    (None, true) => bytes.push(0xE9),
                    (Some(Condition(bits)), false) => bytes.push(0x70 | bits),
                    (Some(Condition(bits)), true) => bytes.extend([0x0F, 0x80 | bits]),
                }
                let distance = self.text.labels[label] as i32 - end as i32;
                bytes.extend(&distance.to_le_bytes()[..end - bytes.len()]);
                place
            }
            Item::Trap(trap, place) => {
                bytes.extend(UD2);
                self.code.traps.push((start as u32, trap));
                place
            }
        };
        match self.code.places.last_mut() {
            Some((range, last)) if *last == place => range.end = end as u32,
            _ => self.code.places.push((start as u32..end as u32, place)),
        }
    }

    fn describe(&mut self, step: &Step, address: Option<&Address<'a>>, at: Range<usize>) {
        let (start, end) = (at.start as u32, at.end as u32);
        let reference = step.reference.map(|it| Reference { offset: end - it.offset, ..it });
        self.code.references.extend(reference);
        self.code.frames.extend(step.frame.map(|map| (end, map)));
        self.code.traps.extend(step.trap.map(|trap| (start, trap)));
        if let Some(&Address { field, table }) = address {
            let field = Field { offset: at.start + field, origin: at.end };
            match table {
                Some(targets) => self.tables.push((field, targets)),
                None => {
                    self.constants.push((field, step.instruction.ip_rel_memory_address() as usize))
                }
            }
        }
    }

    /// Appends the constants and the jump tables. Fails if a constant lies outside the code.
    fn data(&mut self, original: &Code, id: FunctionId) -> Option<()> {
        let code = &mut self.code;
        code.instruction_bytes = Some(code.bytes.len() as u32);
        self.constants.iter().all(|&(_, offset)| offset < original.bytes.len()).then_some(())?;
        if let Some(first) = self.constants.iter().map(|&(_, offset)| offset).min() {
            let start = align(code, CONSTANT_ALIGNMENT, first % CONSTANT_ALIGNMENT);
            code.bytes.extend(&original.bytes[first..]);
            self.constants.iter().for_each(|&(field, at)| field.point(code, start + at - first));
        }
        for &(field, targets) in &self.tables {
            let start = align(code, 8, 0);
            field.point(code, start);
            for &target in targets {
                let (offset, addend) = (code.bytes.len() as u32, self.text.labels[target] as i64);
                let symbol = Symbol::Function(id);
                code.references.push(Reference { offset, kind: Reloc::Abs8, symbol, addend });
                code.bytes.extend([0; 8]);
            }
        }
        Some(())
    }
}

/// Pads the code to `skew` bytes past a multiple of `alignment`, and returns its new length.
fn align(code: &mut Code, alignment: usize, skew: usize) -> usize {
    code.bytes.resize(code.bytes.len().next_multiple_of(alignment) + skew, 0);
    code.bytes.len()
}

impl Field {
    fn point(self, code: &mut Code, target: usize) {
        let distance = target as i32 - self.origin as i32;
        code.bytes[self.offset..self.offset + 4].copy_from_slice(&distance.to_le_bytes());
    }
}
