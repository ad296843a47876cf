//! What stands for this folder on a processor that has no code generator.

use fsub_middle::closures::{Listing, Program};

use crate::contents::Contents;
use crate::error::Error;
use crate::executor::Executor;

pub const PROCESSOR: &str = std::env::consts::ARCH;

pub fn executor() -> Result<Box<dyn Executor>, Error> {
    Err(Error::UnsupportedPlatform)
}

pub fn clif_listing(_: &Program, _: Contents) -> Result<Listing, Error> {
    Err(Error::UnsupportedPlatform)
}

pub fn asm_listing(_: &Program, _: Contents) -> Result<Listing, Error> {
    Err(Error::UnsupportedPlatform)
}
