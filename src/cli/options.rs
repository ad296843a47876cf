//! The options that all subcommands share.

use fsub_backend::{Engine, Mode};
use fsub_frontend::check;
use fsub_frontend::errors::Diagnostic;
use fsub_frontend::system::System;
use fsub_middle::optimize::Level;
use fsub_runtime::Settings;

use crate::output::Color;
use crate::pipeline::{Compiler, backend_failure};

#[derive(clap::Args)]
pub struct Options {
    /// The system of files without a `#system` line: unified, kernel, wedge, top or full
    #[arg(long, global = true, value_name = "NAME")]
    system: Option<System>,
    /// Infer no annotations, which leaves exactly the paper's rules
    #[arg(long, global = true)]
    explicit: bool,
    /// -O0 turns the optimiser off
    #[arg(short = 'O', global = true, value_name = "LEVEL", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u8).range(0..=1))]
    level: u8,
    /// Run in the portable engine, which is slower than machine code but needs none
    #[arg(long, global = true, overrides_with = "native")]
    interpret: bool,
    /// Run as machine code, which is the default on Linux and Windows
    #[arg(long, global = true)]
    native: bool,
    /// The most stack that a program may use, such as 512M [default: 2G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_stack: Option<u64>,
    /// The most live data that a program may have, such as 512M [default: 2G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_heap: Option<u64>,
    /// Collect at every allocation and poison freed memory, to test the compiler
    #[arg(long, global = true, hide = true)]
    gc_stress: bool,
    /// Check each fact of the flow analysis while the program runs, to test the compiler
    #[arg(long, global = true, hide = true)]
    assert_facts: bool,
    /// Print one JSON object for each result and diagnostic
    #[arg(long, global = true)]
    pub json: bool,
    /// Print types and terms in the paper's notation
    #[arg(long, global = true)]
    pub unicode: bool,
    /// When to colour the output
    #[arg(long, global = true, value_enum, value_name = "WHEN", default_value_t)]
    pub color: Color,
}

impl Options {
    pub fn compiler(&self) -> Compiler {
        let level = match self.level {
            0 => Level::None,
            _ if self.assert_facts => Level::Asserting,
            _ => Level::Full,
        };
        Compiler::new(check::Options { system: self.system, explicit: self.explicit }, level)
    }

    pub fn engine(&self) -> Result<Engine, Diagnostic> {
        let mode = match (self.interpret, self.native) {
            (true, _) => Mode::Portable,
            (_, true) => Mode::Native,
            _ => Mode::default(),
        };
        Engine::new(mode, self.settings()).map_err(backend_failure)
    }

    fn settings(&self) -> Settings {
        let usual = Settings::default();
        Settings {
            max_stack: self.max_stack.unwrap_or(usual.max_stack),
            max_heap: self.max_heap.unwrap_or(usual.max_heap),
            stress: self.gc_stress,
        }
    }
}

/// Reads a number of bytes. `K`, `M`, `G` and `T` are powers of 1024, with or without `B` or `iB`.
fn size(text: &str) -> Result<u64, String> {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let shift = match text[digits.len()..].to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    let bytes = shift
        .zip(digits.trim().parse::<f64>().ok())
        .map(|(shift, number)| number * (1u64 << shift) as f64);
    let bytes = bytes.filter(|bytes| (1.0..=(1u64 << 46) as f64).contains(bytes));
    bytes
        .map(|bytes| bytes as u64)
        .ok_or_else(|| "expected a size such as 65536, 512M or 1.5G, up to 64T".to_owned())
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes() {
        assert_eq!(size("65536"), Ok(65536));
        assert_eq!(size("64m"), Ok(64 << 20));
        assert_eq!(size("1.5GiB"), Ok(3 << 29));
        for wrong in ["", "0", "-1M", "12X", "M", "1e30"] {
            assert!(size(wrong).is_err(), "{wrong}");
        }
    }
}
