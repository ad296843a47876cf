//! Writing a file's tokens in their order, with the comments that lie between them.
//!
//! A layout says only what it wants in the gap before the next token, so it cannot lose a comment.

use super::lines::{Break, Hang, Indent, Piece, break_lines};
use crate::syntax::comments::{Comment, comments};
use crate::syntax::outline::Outline;

/// How far a line is indented that only a comment has caused. In the first column, `x =` would be
/// taken for the start of a command.
const CONTINUATION: isize = 2;

/// What a layout wants between two tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Nothing,
    Space,
    Break(Break),
    /// Before the next of several steps, arms or fields. It keeps a blank line.
    Item(Break),
    /// The same, but always a new line.
    NewLine,
    /// After an opening bracket.
    Opening,
    /// Before a closing bracket, whose partner stands so many columns left of the contents.
    Closing(isize),
}

pub struct Writer<'a> {
    outline: &'a Outline<'a>,
    pieces: Vec<Piece<'a>>,
    /// The token to write next.
    next: usize,
    is_gap_written: bool,
    /// The piece that began each open group.
    groups: Vec<usize>,
}

impl<'a> Writer<'a> {
    pub fn new(outline: &'a Outline<'a>) -> Self {
        Writer { outline, pieces: Vec::new(), next: 0, is_gap_written: false, groups: Vec::new() }
    }

    /// The text of the token that lies `offset` from the next.
    pub fn spelling(&self, offset: isize) -> &'a str {
        self.next.checked_add_signed(offset).map_or("", |token| self.outline.spelling(token))
    }

    /// Whether anything stood on either side of the next token.
    pub fn was_apart(&self) -> bool {
        (self.next..=self.next + 1).any(|token| !self.outline.gap_before(token).is_empty())
    }

    pub fn token(&mut self) {
        self.gap(Gap::Nothing);
        self.pieces.push(Piece::Text(self.spelling(0)));
        (self.next, self.is_gap_written) = (self.next + 1, false);
    }

    pub fn padding(&mut self) {
        self.pieces.push(Piece::Padding);
    }

    pub fn open(&mut self, indent: Indent) {
        self.groups.push(self.pieces.len());
        self.pieces.push(Piece::Open(indent, None));
    }

    pub fn close(&mut self) {
        self.close_hanging(None);
    }

    /// Ends a group that need fit on its line only as far as `hang`.
    pub fn close_hanging(&mut self, hang: Option<Hang>) {
        if let Some(Piece::Open(_, own)) = self.groups.pop().map(|start| &mut self.pieces[start]) {
            *own = hang;
        }
        self.pieces.push(Piece::Close);
    }

    pub fn hang_from_here(&self) -> Hang {
        Hang(self.pieces.len())
    }

    /// Fills the gap before the next token, unless that has been done.
    pub fn gap(&mut self, wanted: Gap) {
        if std::mem::replace(&mut self.is_gap_written, true) {
            return;
        }
        let (comments, line_ends) = comments(self.outline.gap_before(self.next));
        for (index, &comment) in comments.iter().enumerate() {
            self.comment(comment, index == 0, wanted);
        }
        // A line end after `code /* comment */` counts for nothing, since it may be one of ours.
        let has_own_line = self.next == 0 || comments.iter().any(|it| it.line_ends_before > 0);
        let is_blank_kept = line_ends > 1 && matches!(wanted, Gap::Item(_) | Gap::NewLine);
        match (comments.last(), wanted) {
            (None, _) if self.next == 0 => {}
            (Some(last), _) if last.ends_line() || (has_own_line && line_ends > 0) => {
                self.new_line(wanted, is_blank_kept);
            }
            (Some(_), _) if has_own_line => self.pieces.push(Piece::Space),
            _ if is_blank_kept || wanted == Gap::NewLine => self.new_line(wanted, is_blank_kept),
            (_, Gap::Break(rule) | Gap::Item(rule)) => self.pieces.push(Piece::Break(rule)),
            (_, Gap::Space) | (Some(_), Gap::Opening) => self.pieces.push(Piece::Space),
            (_, Gap::Nothing | Gap::NewLine | Gap::Opening | Gap::Closing(_)) => {}
        }
    }

    fn comment(&mut self, comment: Comment<'a>, is_first: bool, wanted: Gap) {
        let piece = if is_first && self.next == 0 {
            // Only at the very start is `#!` a comment, so that stays where it is.
            Piece::Text(comment.text)
        } else if comment.line_ends_before > 0 {
            let among = if let Gap::Closing(_) = wanted { Gap::NewLine } else { wanted };
            let is_blank_kept = !is_first || matches!(wanted, Gap::Item(_) | Gap::NewLine);
            self.new_line(among, is_blank_kept && comment.line_ends_before > 1);
            Piece::Text(comment.text)
        } else if comment.ends_line() {
            Piece::Remark(comment.text)
        } else {
            if !(is_first && wanted == Gap::Opening) {
                self.pieces.push(Piece::Space);
            }
            Piece::Text(comment.text)
        };
        self.pieces.push(piece);
    }

    fn new_line(&mut self, wanted: Gap, after_blank: bool) {
        let shift = match wanted {
            Gap::Nothing | Gap::Space => CONTINUATION,
            Gap::Break(_) | Gap::Item(_) | Gap::NewLine | Gap::Opening => 0,
            Gap::Closing(columns) => -columns,
        };
        self.pieces.push(Piece::NewLine { shift, after_blank });
    }

    /// The text, with the comments after the last token. It ends in one line end, unless it is empty.
    pub fn finish(mut self) -> String {
        self.gap(Gap::NewLine);
        let mut text = break_lines(&self.pieces);
        text.truncate(text.trim_end().len());
        text.extend((!text.is_empty()).then_some('\n'));
        text
    }
}
