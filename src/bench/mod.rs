//! Measuring a compiled program over repeated runs.
//!
//! Every run starts from an empty heap and gets the same arguments and input, so all do the same
//! work. The time between runs, and that spent waiting for input, is not counted.

mod profile;
mod quota;
mod replay;
pub mod report;
mod summary;

use std::time::{Duration, Instant};

use fsub_backend::{Compiled, Engine};
use fsub_frontend::errors::{Code, Diagnostic};
use fsub_runtime::Statistics;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

pub use profile::Profile;
pub use quota::Quota;
pub use replay::Replay;
use summary::Summary;

use crate::execute::{Console, run_silently};

const BAR_STEPS: u64 = 1000;

/// Samples are this far apart, unless a run would then give more than about so many.
const SAMPLE_INTERVAL: Duration = Duration::from_micros(250);
const SAMPLES_PER_RUN: u32 = 20_000;

/// The conditions under which each program runs.
pub struct Bench {
    pub warm_up: Quota,
    pub runs: Quota,
    pub arguments: Vec<String>,
    pub input: Replay,
}

/// All that is known of one program's speed.
pub struct Measurement {
    pub file: String,
    pub phases: Vec<(&'static str, Duration)>,
    pub runs: Summary,
    pub profile: Option<Profile>,
}

struct Run {
    time: Duration,
    heap: Statistics,
}

impl Bench {
    /// The error is that of the first run to fail.
    pub fn measure(
        &mut self,
        file: &str,
        engine: &mut Engine,
        program: Compiled,
    ) -> Result<Summary, Diagnostic> {
        fsub_runtime::catch_interrupts();
        let warm_up = repeat(self.warm_up, file, "warming up", || self.run(engine, program))?;
        let runs = repeat(self.runs, file, "measuring", || self.run(engine, program))?;
        Ok(Summary::new(warm_up.len(), &runs))
    }

    /// Fills in `profile` from further runs, so that no measured run is disturbed. `program` takes
    /// about the time `usual`, and `counting` is the same program with counters of allocation.
    pub fn profile(
        &mut self,
        file: &str,
        engine: &mut Engine,
        [program, counting]: [Compiled; 2],
        usual: Duration,
        mut profile: Profile,
    ) -> Result<Profile, Diagnostic> {
        let interval = SAMPLE_INTERVAL.max(usual / SAMPLES_PER_RUN);
        // Sampling goes on from run to run, so that a run shorter than the interval is met too.
        let runs = || repeat(Quota::PROFILE, file, "profiling", || self.run(engine, program));
        let (runs, activities) = fsub_runtime::sampled(interval, runs).map_err(|error| {
            Diagnostic::error(
                Code::Unsupported,
                format!("cannot start a thread to profile with: {error}"),
            )
        })?;
        runs?;
        activities.into_iter().for_each(|it| profile.add_sample(engine.sample(program, it)));
        self.run(engine, counting)?;
        engine.allocations(counting).for_each(|(place, bytes)| profile.add_bytes(place, bytes));
        Ok(profile)
    }

    fn run(&mut self, engine: &mut Engine, program: Compiled) -> Result<Run, Diagnostic> {
        engine.reset();
        self.input.rewind();
        let mut console =
            Console { arguments: self.arguments.clone(), ..Console::new(&mut self.input) };
        let started = Instant::now();
        run_silently(engine, program, &mut console)?;
        let elapsed = started.elapsed();
        drop(console);
        Ok(Run { time: elapsed.saturating_sub(self.input.waited()), heap: engine.statistics() })
    }
}

fn repeat(
    quota: Quota,
    file: &str,
    activity: &str,
    mut run: impl FnMut() -> Result<Run, Diagnostic>,
) -> Result<Vec<Run>, Diagnostic> {
    let bar = progress_bar(format!("{file}: {activity}"));
    let (started, mut runs) = (Instant::now(), Vec::new());
    while let Some(share) = quota.progress(runs.len(), started.elapsed()) {
        bar.set_position((share * BAR_STEPS as f64) as u64);
        runs.push(run()?);
    }
    Ok(runs)
}

/// It shows only if standard error is a terminal, and is drawn only between runs.
fn progress_bar(message: String) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {wide_msg}");
    ProgressBar::with_draw_target(Some(BAR_STEPS), ProgressDrawTarget::stderr())
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(message)
        .with_finish(ProgressFinish::AndClear)
}
