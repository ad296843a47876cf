//! Joins pieces into lines.

use std::convert::Infallible;

use pretty::{Arena, DocAllocator, Render, RenderAnnotated};

use super::naming::Spellings;
use super::writer::Piece;
use crate::listing::{Listing, Mark};

const WIDTH: usize = 100;
/// Without a cap, the indentation of a deeply nested term would be quadratic in its size.
const MAX_INDENT: usize = 48;

fn text<'a>(piece: &'a Piece, spellings: &'a Spellings) -> Option<&'a str> {
    match piece {
        Piece::Text(text) => Some(text),
        Piece::Name(entity) | Piece::Binder(entity) => Some(spellings.of(*entity)),
        _ => None,
    }
}

pub fn one_line(pieces: &[Piece], spellings: &Spellings) -> String {
    let flat = |piece| match piece {
        &Piece::Space | &Piece::NewLine => Some(" "),
        _ => text(piece, spellings),
    };
    pieces.iter().filter_map(flat).collect()
}

/// Adds `pieces` to `listing`, with the groups that are too wide broken into lines.
pub fn lay_out(pieces: &[Piece], spellings: &Spellings, listing: &mut Listing) {
    let arena = Arena::<&Piece>::new();
    let (mut current, mut enclosing, mut indent) = (arena.nil(), Vec::new(), 0);
    for piece in pieces {
        current = match piece {
            Piece::Space => current.append(arena.line()),
            Piece::NewLine => current.append(arena.hardline()),
            Piece::Group(_) | Piece::Origin(_) | Piece::Bound(_) => {
                enclosing.push((current, piece, indent));
                if let Piece::Group(more) = piece {
                    indent = MAX_INDENT.min(indent + usize::from(*more));
                }
                arena.nil()
            }
            Piece::End => {
                let Some((before, opening, outer)) = enclosing.pop() else { continue };
                let more = std::mem::replace(&mut indent, outer) - outer;
                before.append(match opening {
                    Piece::Group(_) => current.nest(more as isize).group(),
                    mark => current.annotate(mark),
                })
            }
            _ => current.append(text(piece, spellings)),
        };
    }
    let Ok(()) = current.render_raw(WIDTH, &mut Marker { listing, open: Vec::new() });
}

struct Marker<'a, 'p> {
    listing: &'a mut Listing,
    open: Vec<(usize, &'p Piece<'p>)>,
}

impl Render for Marker<'_, '_> {
    type Error = Infallible;

    fn write_str(&mut self, text: &str) -> Result<usize, Infallible> {
        self.listing.push(text);
        Ok(text.len())
    }

    fn fail_doc(&self) -> Infallible {
        unreachable!("no failing document is built")
    }
}

impl<'p> RenderAnnotated<'_, &'p Piece<'p>> for Marker<'_, 'p> {
    fn push_annotation(&mut self, mark: &&'p Piece<'p>) -> Result<(), Infallible> {
        self.open.push((self.listing.text.len(), mark));
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Infallible> {
        match self.open.pop() {
            Some((start, &Piece::Origin(origin))) => self.listing.mark_from(start, origin),
            Some((start, &Piece::Bound(origin))) => {
                self.listing.bounds.push(Mark { range: start..self.listing.text.len(), origin });
            }
            _ => {}
        }
        Ok(())
    }
}
