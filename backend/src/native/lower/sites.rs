//! What is known about each place in a function's code.
//!
//! Every instruction of the input starts a *site*. Its number passes through Cranelift as a source
//! location, and comes back attached to ranges of machine code.

use cranelift_codegen::MachBufferFrameLayout;
use cranelift_codegen::ir::{self, SourceLoc, StackSlot};
use fsub_middle::closures::Place;
use fsub_runtime::abi::FrameMap;
use fsub_runtime::layout::WORD_BYTES;

use super::Lowering;
use crate::native::code::{Site, Transfer};

#[derive(Default)]
pub struct Sites {
    sites: Vec<Site>,
    pub(super) slots: Option<RootSlots>,
}

/// The parts of the frame that the collector reads.
pub struct RootSlots {
    pub shared: StackSlot,
    pub resident: StackSlot,
    pub resident_count: u32,
}

impl Sites {
    pub fn get(&self, location: SourceLoc) -> Site {
        self.sites.get(location.bits() as usize).copied().unwrap_or_default()
    }

    /// The map for a call, given where Cranelift has put the slots.
    pub fn frame_map(&self, call: Site, layout: &MachBufferFrameLayout) -> FrameMap {
        let slots = self.slots.as_ref().expect("the function is finished");
        FrameMap {
            size: frame_bytes(layout),
            live: call.live,
            offset: layout.stackslots[slots.shared].offset,
            residents: slots.resident_count,
            resident_offset: layout.stackslots[slots.resident].offset,
        }
    }
}

/// The saved frame pointer lies between the frame and its return address.
pub fn frame_bytes(layout: &MachBufferFrameLayout) -> u32 {
    layout.frame_to_fp_offset + WORD_BYTES as u32
}

impl Lowering<'_> {
    pub(super) fn start_site(&mut self, place: Place) {
        let block = self.builder.current_block();
        let is_cold = block.is_some_and(|block| self.builder.func.layout.is_cold(block));
        self.builder.set_srcloc(SourceLoc::new(self.sites.sites.len() as u32));
        self.sites.sites.push(Site { place, is_cold, ..Site::default() });
    }

    /// Goes on with the same instruction in another block, and so at another site.
    pub(super) fn continue_in(&mut self, block: ir::Block) {
        self.builder.switch_to_block(block);
        self.start_site(self.place());
    }

    pub(super) fn place(&self) -> Place {
        self.sites.sites.last().map_or(Place::default(), |site| site.place)
    }

    /// Notes the transfer at the present site, and the slots that a collection there must update.
    pub(super) fn note_transfer(&mut self, transfer: Transfer) {
        let site = self.sites.sites.last_mut().expect("a site has been started");
        site.transfer = transfer;
        site.live = self.variables.saved_roots(self.function);
    }
}
