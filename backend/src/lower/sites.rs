//! What is known about each place in a function's code.
//!
//! Every instruction of the input is a *site*. Its number passes through Cranelift as a source
//! location, and comes back attached to ranges of machine code.

use cranelift_codegen::MachBufferFrameLayout;
use cranelift_codegen::ir::{SourceLoc, StackSlot};
use fsub_frontend::source::Span;
use fsub_runtime::abi::FrameMap;

use super::Lowering;

#[derive(Default)]
pub struct Sites {
    sites: Vec<Site>,
    pub(super) slots: Option<RootSlots>,
}

struct Site {
    span: Span,
    /// The shared slots that hold values during the site's call.
    live: u64,
}

/// The parts of the frame that the collector reads.
pub struct RootSlots {
    pub shared: StackSlot,
    pub resident: StackSlot,
    pub resident_count: u32,
}

impl Sites {
    pub fn span(&self, location: SourceLoc) -> Option<Span> {
        let site = self.sites.get(location.bits() as usize)?;
        Some(site.span).filter(|&span| span != Span::default())
    }

    /// The map for a call, given where Cranelift has put the slots.
    pub fn frame_map(&self, call: SourceLoc, layout: &MachBufferFrameLayout) -> FrameMap {
        let slots = self.slots.as_ref().expect("the function is finished");
        let depth = |slot: StackSlot| layout.frame_to_fp_offset - layout.stackslots[slot].offset;
        FrameMap {
            live: self.sites[call.bits() as usize].live,
            depth: depth(slots.shared),
            residents: slots.resident_count,
            resident_depth: depth(slots.resident),
        }
    }
}

impl Lowering<'_> {
    pub(super) fn start_site(&mut self, span: Span) {
        self.builder.set_srcloc(SourceLoc::new(self.sites.sites.len() as u32));
        self.sites.sites.push(Site { span, live: 0 });
    }

    /// Records which slots a collection at the present site must update.
    pub(super) fn mark_safepoint(&mut self) {
        let live = self.variables.saved_roots(self.function);
        self.sites.sites.last_mut().expect("a site has been started").live = live;
    }
}
