//! Breaking a sequence of pieces into lines, in linear time.
//!
//! This is Oppen's method: all widths are known beforehand, and no choice is taken back. The crate
//! `pretty` could keep a `lambda` on the line of its call only by trying both ways at each level.

use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 100;
/// Without a cap, the indentation of a deeply nested term would be quadratic in its size.
const MAX_INDENT: usize = 64;
/// The width of what cannot stand on one line.
const TOO_WIDE: usize = WIDTH + 1;

#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Text(&'a str),
    /// A comment that ends a line of code. It takes no room, so it never moves that code.
    Remark(&'a str),
    Space,
    /// A space if the group is broken.
    Padding,
    /// A space, or a new line if the group is broken and the rule says so.
    Break(Break),
    /// A new line, which breaks the groups around it. It starts `shift` columns from their indent.
    NewLine {
        shift: isize,
        after_blank: bool,
    },
    /// Begins a group, which is *broken* unless it fits on the line.
    Open(Indent, Option<Hang>),
    Close,
}

/// When a broken group starts a new line. An *item* is what lies between two of the group's breaks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Break {
    Always,
    /// The same, but the item before it leaves room for the next, and so is the first to break.
    Last,
    /// If the next item does not fit, or the last took several lines.
    Fill,
    /// Unless the line has only one word so far, and the next item fits after it.
    Tuck,
}

/// Where the lines of a broken group start.
#[derive(Clone, Copy)]
pub enum Indent {
    /// So far in from those of the group around it.
    Block(usize),
    /// So far in from its first character.
    Aligned(usize),
    /// As `Block`. If it follows a head of several lines, it is broken even if it fits.
    Body(usize),
}

/// The piece from which a group may hang over onto further lines, without being broken itself.
#[derive(Clone, Copy)]
pub struct Hang(pub usize);

impl Piece<'_> {
    /// Its width in a group that is not broken.
    fn width(self) -> usize {
        match self {
            Piece::Text(text) if text.contains('\n') => TOO_WIDE,
            Piece::Text(text) => text.width(),
            Piece::Space | Piece::Break(_) => 1,
            Piece::NewLine { .. } => TOO_WIDE,
            Piece::Remark(_) | Piece::Padding | Piece::Open(..) | Piece::Close => 0,
        }
    }
}

/// The room that each piece needs: a group for itself, and a break for the item after it. That
/// includes the text which follows before a line can end.
fn room_needed(pieces: &[Piece]) -> Vec<usize> {
    let (mut room, mut to_end) = (vec![0; pieces.len()], vec![0u64; pieces.len() + 1]);
    // For each group, where it ends and where its current item does, both as widths from the end.
    let mut groups: Vec<(i64, i64)> = Vec::new();
    let mut to_break = 0;
    for (index, &piece) in pieces.iter().enumerate().rev() {
        to_end[index] = to_end[index + 1] + piece.width() as u64;
        let here = to_end[index] as i64;
        let until = |end: i64| (here - end).min(TOO_WIDE as i64) as usize;
        match piece {
            Piece::Close => groups.push((here - to_break, here - to_break)),
            Piece::Open(_, hang) => {
                let (end, _) = groups.pop().unwrap_or_default();
                room[index] = until(hang.map_or(end, |Hang(from)| to_end[from] as i64));
            }
            Piece::Break(_) | Piece::NewLine { .. } => {
                if let Some((_, item_end)) = groups.last_mut() {
                    room[index] = until(std::mem::replace(item_end, here));
                }
                let is_passed = matches!(piece, Piece::Break(Break::Last));
                to_break = if is_passed { to_break + 1 } else { 0 };
            }
            Piece::Padding => to_break += 1,
            Piece::Text(_) | Piece::Remark(_) | Piece::Space => to_break += piece.width() as i64,
        }
    }
    room
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fit {
    Whole,
    UntilHang,
    Broken,
}

#[derive(Clone, Copy)]
struct Group {
    fit: Fit,
    indent: usize,
    /// The line on which its current item began.
    item_line: usize,
}

#[derive(Default)]
struct Page {
    text: String,
    line: usize,
    column: usize,
    words_on_line: usize,
}

impl Page {
    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.words_on_line += 1;
        match text.rsplit_once('\n') {
            Some((_, last)) => (self.line, self.column) = (self.line + 1, last.width()),
            None => self.column += text.width(),
        }
    }

    fn space(&mut self) {
        self.text.push(' ');
        self.column += 1;
    }

    fn trim(&mut self) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
    }

    fn new_line(&mut self, indent: usize) {
        self.trim();
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', indent));
        (self.line, self.column, self.words_on_line) = (self.line + 1, indent, 0);
    }
}

pub fn break_lines(pieces: &[Piece]) -> String {
    let (mut page, mut enclosing) = (Page::default(), Vec::new());
    let mut group = Group { fit: Fit::Broken, indent: 0, item_line: 0 };
    let mut has_closed_broken = false;
    for (&piece, room) in pieces.iter().zip(room_needed(pieces)) {
        let fits = page.column + room <= WIDTH;
        let follows_broken = std::mem::replace(
            &mut has_closed_broken,
            matches!(piece, Piece::Close) && group.fit == Fit::Broken,
        );
        match piece {
            Piece::Text(text) => page.write(text),
            Piece::Remark(text) => {
                page.trim();
                page.write("  ");
                page.write(text);
            }
            Piece::Space => page.space(),
            Piece::Padding if group.fit == Fit::Broken => page.space(),
            Piece::Padding => {}
            Piece::Break(rule) => {
                let may_stay = match rule {
                    Break::Always | Break::Last => false,
                    Break::Fill => fits && group.item_line == page.line,
                    Break::Tuck => fits && page.words_on_line == 1,
                };
                if group.fit == Fit::Broken && !may_stay {
                    page.new_line(group.indent);
                } else {
                    page.space();
                }
                group.item_line = page.line;
            }
            Piece::NewLine { shift, after_blank } => {
                if after_blank {
                    page.new_line(0);
                }
                page.new_line(group.indent.saturating_add_signed(shift));
                group.item_line = page.line;
            }
            Piece::Open(indent, hang) => {
                enclosing.push(group);
                let fits = fits && !(follows_broken && matches!(indent, Indent::Body(_)));
                let (fit, indent) = match indent {
                    _ if group.fit == Fit::Whole => (Fit::Whole, group.indent),
                    _ if fits && hang.is_some() => (Fit::UntilHang, group.indent),
                    _ if fits => (Fit::Whole, group.indent),
                    Indent::Block(more) | Indent::Body(more) => (Fit::Broken, group.indent + more),
                    Indent::Aligned(more) => (Fit::Broken, page.column + more),
                };
                group = Group { fit, indent: indent.min(MAX_INDENT), item_line: page.line };
            }
            Piece::Close => group = enclosing.pop().unwrap_or(group),
        }
    }
    page.text
}
