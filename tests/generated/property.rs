//! Trying a property on many seeds, and shrinking what fails.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use fsub::internal::on_large_stack;
use fsub_generator::{Seed, Settings};
use serde::{Deserialize, Serialize};

use crate::workers::{Request, Worker, serve_if_worker};

/// A long run that is interrupted has still said how far it came.
const PROGRESS_EVERY: u64 = 10_000;
/// Fewer seeds than this, as when one is tried alone, say nothing about shares.
const FEWEST_FOR_SHARES: u64 = 50;
/// After so long, shrinking settles for what it has.
const SHRINKING_TIME: Duration = Duration::from_secs(20);

#[derive(Serialize, Deserialize)]
pub struct Failure {
    /// What does not hold. Shrinking keeps this the same.
    pub claim: String,
    pub text: String,
    pub details: String,
}

/// On success, the kind of case that it was. The kinds are counted.
pub type Outcome<Kind = &'static str> = Result<Kind, Failure>;

pub fn require(
    holds: bool,
    claim: &str,
    text: &str,
    details: impl FnOnce() -> String,
) -> Outcome<()> {
    if holds {
        return Ok(());
    }
    Err(Failure { claim: claim.to_owned(), text: text.to_owned(), details: details() })
}

/// Runs `work` on `text`, and makes a failure of a panic.
pub fn without_panic<R>(text: &str, work: impl FnOnce() -> R) -> Outcome<R> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| Failure {
        claim: "the compiler does not panic".to_owned(),
        text: text.to_owned(),
        details: payload.downcast_ref::<String>().cloned().unwrap_or_default(),
    })
}

/// How often each kind of case came up, and which seeds refuted each claim.
#[derive(Debug, Default)]
pub struct Census {
    kinds: BTreeMap<String, u64>,
    failures: BTreeMap<String, Vec<u64>>,
}

impl Census {
    /// Guards against a property that holds only because its cases are dull.
    #[track_caller]
    pub fn assert_share(&self, kind: &str, percent: u64) {
        let (count, total) = (self.kinds.get(kind).unwrap_or(&0), self.kinds.values().sum::<u64>());
        let is_few = total < FEWEST_FOR_SHARES;
        assert!(is_few || count * 100 >= total * percent, "too few cases are {kind}: {self:?}");
    }
}

/// Tries `property` on `count` seeds, or on those of `FSUB_SEEDS`. A test may call this only once.
#[track_caller]
pub fn for_all(count: u64, property: impl Fn(Settings, &Seed) -> Outcome + Sync) -> Census {
    let attempt = |seed: &Seed| property(Settings::of_seed(seed.number), seed);
    let answer = |request| match request {
        Request::Try(number) => attempt(&Seed::new(number)),
        Request::Shrink(number) => attempt(&smallest(number, attempt)),
    };
    on_large_stack(|| serve_if_worker(answer)).unwrap();

    let test = thread::current().name().expect("a test's thread has its name").to_owned();
    // The usual seeds need only one worker, since other tests run beside them.
    let (seeds, workers) = match chosen_seeds() {
        Some(seeds) => (seeds, thread::available_parallelism().map_or(1, usize::from)),
        None => (0..count, 1),
    };
    let run = Run { test, waiting: Mutex::new(seeds.clone()), census: Mutex::default() };
    thread::scope(|scope| (0..workers).for_each(|_| drop(scope.spawn(|| run.work()))));
    let census = run.census.into_inner().unwrap();
    println!("seeds {seeds:?}: {:?}", census.kinds);
    assert!(census.failures.is_empty(), "these seeds refute these claims: {:?}", census.failures);
    census
}

fn chosen_seeds() -> Option<Range<u64>> {
    let range = env::var("FSUB_SEEDS").ok()?;
    let (start, end) = range.split_once("..").expect("FSUB_SEEDS is a range such as 0..1000");
    Some(start.parse().unwrap()..end.parse().unwrap())
}

/// What the workers of one test share.
struct Run {
    test: String,
    waiting: Mutex<Range<u64>>,
    census: Mutex<Census>,
}

impl Run {
    fn work(&self) {
        let mut worker = Worker::start(&self.test);
        let next = || self.waiting.lock().unwrap().next();
        while let Some(number) = next() {
            match worker.ask(Request::Try(number)) {
                Ok(kind) => *self.census.lock().unwrap().kinds.entry(kind).or_default() += 1,
                Err(failure) => self.report(&mut worker, number, failure),
            }
            if (number + 1).is_multiple_of(PROGRESS_EVERY) {
                println!("up to seed {number}: {:?}", self.census.lock().unwrap());
            }
        }
    }

    /// Saves every failure, and shrinks and shows the first of each claim.
    fn report(&self, worker: &mut Worker, number: u64, mut failure: Failure) {
        let is_first = {
            let mut census = self.census.lock().unwrap();
            let seeds = census.failures.entry(failure.claim.clone()).or_default();
            seeds.push(number);
            seeds.len() == 1
        };
        println!("seed {number} refutes that {}", failure.claim);
        if is_first {
            let smaller = worker.ask(Request::Shrink(number)).err();
            failure = smaller.filter(|it| it.claim == failure.claim).unwrap_or(failure);
            println!("{}\n{}\n", failure.text, failure.details);
        }
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(self.test.replace("::", "-"));
        let comments = format!("This refutes that {}.\n{}", failure.claim, failure.details);
        let comments: String = comments.lines().map(|line| format!("// {line}\n")).collect();
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join(format!("{number}.fsub")), failure.text + "\n" + &comments).unwrap();
    }
}

/// A seed that fails as the seed `number` does, on as short a text as can be found.
fn smallest(number: u64, attempt: impl Fn(&Seed) -> Outcome) -> Seed {
    let (original, started) = (attempt(&Seed::new(number)).err(), Instant::now());
    Seed::new(number).shrink(|seed| {
        let failure = (started.elapsed() < SHRINKING_TIME).then(|| attempt(seed))?.err()?;
        (failure.claim == original.as_ref()?.claim).then_some(failure.text.len())
    })
}
