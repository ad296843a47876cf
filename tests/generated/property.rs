//! Trying a property on many seeds, and shrinking what fails.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};

use fsub::internal::on_large_stack;
use fsub_generator::{Annotations, Quantifiers, Seed, Settings, System};

/// A run goes on after a failure, since the next may have another cause.
const FAILURES_SHOWN: usize = 5;

/// A long run that is interrupted has still said how far it came.
const PROGRESS_EVERY: u64 = 10_000;
/// Fewer seeds than this, as when one is tried alone, say nothing about shares.
const FEWEST_FOR_SHARES: u64 = 50;

pub struct Failure {
    /// What does not hold. Shrinking keeps this the same.
    claim: String,
    text: String,
    details: String,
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

/// How often each kind of case came up.
pub struct Census(BTreeMap<&'static str, u64>);

impl Census {
    /// Guards against a property that holds only because its cases are dull.
    #[track_caller]
    pub fn assert_share(&self, kind: &str, percent: u64) {
        let (count, total) = (self.0.get(kind).copied().unwrap_or(0), self.0.values().sum::<u64>());
        let is_few = total < FEWEST_FOR_SHARES;
        assert!(is_few || count * 100 >= total * percent, "too few cases are {kind}: {:?}", self.0);
    }
}

/// Tries `property` on `count` seeds, or on those of `FSUB_SEEDS`.
#[track_caller]
pub fn for_all(count: u64, property: impl Fn(Settings, &Seed) -> Outcome + Sync) -> Census {
    let (mut census, mut failures) = (BTreeMap::new(), 0);
    let seeds = chosen_seeds().unwrap_or(0..count);
    let try_all = || {
        for number in seeds.clone() {
            match property(settings(number), &Seed::new(number)) {
                Ok(kind) => *census.entry(kind).or_default() += 1,
                Err(failure) => {
                    println!("seed {number} fails, and is being shrunk");
                    let Failure { claim, text, details } = shrink(number, failure, &property);
                    println!("seed {number} refutes that {claim}:\n{text}\n{details}\n");
                    failures += 1;
                }
            }
            if (number + 1).is_multiple_of(PROGRESS_EVERY) {
                println!("up to seed {number}: {census:?}");
            }
            if failures == FAILURES_SHOWN {
                break;
            }
        }
    };
    on_large_stack(try_all).unwrap();
    println!("seeds {seeds:?}: {census:?}");
    assert_eq!(failures, 0, "the property fails");
    Census(census)
}

fn chosen_seeds() -> Option<Range<u64>> {
    let range = std::env::var("FSUB_SEEDS").ok()?;
    let (start, end) = range.split_once("..").expect("FSUB_SEEDS is a range such as 0..1000");
    Some(start.parse().unwrap()..end.parse().unwrap())
}

/// Neighbouring seeds go through all the combinations.
pub fn settings(number: u64) -> Settings {
    let plain = Settings::plain([System::Unified, System::Kernel][(number % 2) as usize]);
    Settings {
        quantifiers: if number.is_multiple_of(3) { Quantifiers::Mixed } else { plain.quantifiers },
        annotations: if number % 5 < 2 { Annotations::Needed } else { Annotations::All },
        size: [4, 5, 5, 8, 8, 11, 24][(number % 7) as usize],
        ..plain
    }
}

fn shrink(number: u64, failure: Failure, property: impl Fn(Settings, &Seed) -> Outcome) -> Failure {
    let again = |seed: &Seed| {
        property(settings(number), seed).err().filter(|new| new.claim == failure.claim)
    };
    let smallest = Seed::new(number).shrink(|seed| Some(again(seed)?.text.len()));
    again(&smallest).unwrap_or(failure)
}
