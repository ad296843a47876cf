//! `fsub bench`

use std::io;
use std::path::PathBuf;

use clap::value_parser;
use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::typed::Program;
use fsub_runtime::StandardInput;

use super::{Options, Status, with_program};
use crate::bench::{Bench, Measurement, Profile, Quota, Replay, report};
use crate::input::{Decoding, Input};
use crate::output::{Sink, Terminal};
use crate::pipeline::{Compiler, backend_failure};

/// The time of every run is kept, to find the median.
const MAX_RUNS: i64 = 10_000_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// The programs, or - for standard input. Ratios are to the first
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The number of measured runs [default: as fit in 2 s, from 5 to 1000]
    #[arg(long, value_name = "COUNT", value_parser = value_parser!(u32).range(1..=MAX_RUNS))]
    runs: Option<u32>,
    /// The number of runs before those [default: as fit in 0.2 s, from 1 to 100]
    #[arg(long, value_name = "COUNT", value_parser = value_parser!(u32).range(0..=MAX_RUNS))]
    warmup: Option<u32>,
    /// Also show the share of time and the bytes allocated for each definition
    #[arg(long)]
    profile: bool,
    /// Arguments for the programs
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<String>,
}

pub fn bench(
    arguments: Arguments,
    options: &Options,
    terminal: &mut Terminal,
) -> io::Result<Status> {
    let bench = Bench {
        warm_up: Quota::WARM_UP.unless_given(arguments.warmup),
        runs: Quota::MEASUREMENT.unless_given(arguments.runs),
        arguments: arguments.arguments,
        input: Replay::new(Decoding::new(StandardInput)),
    };
    let mut series = Series {
        bench,
        options,
        profiles: arguments.profile,
        measured: Vec::new(),
        is_interrupted: false,
    };
    let mut worst = Status::Success;
    for input in arguments.files.iter().map(|file| Input::from_argument(file)) {
        let status = with_program(&input, options, terminal, |compiler, program, terminal| {
            series.add(input.name(), compiler, program, terminal)
        })?;
        worst = worst.max(status);
        if series.is_interrupted {
            break;
        }
    }
    if !options.json {
        terminal.write(&report::table(&series.measured))?;
    }
    Ok(worst)
}

/// Programs that are measured one after another, each on an engine of its own.
struct Series<'a> {
    bench: Bench,
    options: &'a Options,
    profiles: bool,
    measured: Vec<Measurement>,
    is_interrupted: bool,
}

impl Series<'_> {
    /// The error is why the program cannot be compiled. A run-time error is reported here.
    fn add(
        &mut self,
        file: String,
        compiler: &mut Compiler,
        program: Program,
        terminal: &mut Terminal,
    ) -> Result<io::Result<Status>, Diagnostic> {
        let outcome = match self.options.engine() {
            Ok(mut engine) => {
                let profile = self.profiles.then(|| Profile::new(&compiler.tables, &program));
                let closures = compiler.prepare(program, &[])?;
                let compiled = compiler.generate(&closures, &mut engine)?;
                self.bench.measure(&file, &mut engine, compiled).and_then(|runs| {
                    let fill = |profile| {
                        let counting =
                            engine.compile_counting(&closures).map_err(backend_failure)?;
                        self.bench.profile(
                            &file,
                            &mut engine,
                            [compiled, counting],
                            runs.median,
                            profile,
                        )
                    };
                    let profile = profile.map(fill).transpose()?;
                    Ok(Measurement { file, phases: compiler.timings.clone(), runs, profile })
                })
            }
            Err(error) => Err(error),
        };
        Ok(match outcome {
            Ok(measurement) => self.keep(measurement, terminal).map(|()| Status::Success),
            Err(error) => {
                self.is_interrupted = error.code == Code::Interrupted;
                terminal.diagnostic(&compiler.tables.sources, &error).map(|()| Status::Failed)
            }
        })
    }

    fn keep(&mut self, measurement: Measurement, terminal: &mut Terminal) -> io::Result<()> {
        if self.options.json {
            let baseline = self.measured.first().unwrap_or(&measurement);
            terminal.write(&format!("{}\n", report::record(&measurement, baseline)))?;
        }
        self.measured.push(measurement);
        Ok(())
    }
}
