//! How often to run a program whose speed is not known beforehand.

use std::time::Duration;

/// Run for `time`, but at least `least` and at most `most` times.
#[derive(Clone, Copy)]
pub struct Quota {
    least: usize,
    most: usize,
    time: Duration,
}

impl Quota {
    pub const WARM_UP: Quota = Quota { least: 1, most: 100, time: Duration::from_millis(200) };
    pub const MEASUREMENT: Quota = Quota { least: 5, most: 1000, time: Duration::from_secs(2) };
    pub const PROFILE: Quota = Quota { least: 1, most: 1000, time: Duration::from_secs(1) };

    /// Exactly `count` runs, if the user has asked for a number.
    pub fn unless_given(self, count: Option<u32>) -> Quota {
        count.map_or(self, |count| Quota { least: count as usize, most: count as usize, ..self })
    }

    /// The share of the work that is done, or `None` once all of it is.
    pub fn progress(self, runs: usize, elapsed: Duration) -> Option<f64> {
        let is_met = runs >= self.most || (runs >= self.least && elapsed >= self.time);
        let share_of = |count: usize| runs as f64 / count as f64;
        (!is_met).then(|| {
            elapsed.div_duration_f64(self.time).clamp(share_of(self.most), share_of(self.least))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn runs(quota: Quota, microseconds_each: u64) -> Option<u64> {
        let elapsed = |runs| Duration::from_micros(runs * microseconds_each);
        (0..).find(|&runs| quota.progress(runs as usize, elapsed(runs)).is_none())
    }

    #[test]
    fn slower_programs_run_less_often() {
        assert_eq!(runs(Quota::MEASUREMENT, 1), Some(1000));
        assert_eq!(runs(Quota::MEASUREMENT, 100_000), Some(20));
        assert_eq!(runs(Quota::MEASUREMENT, 60_000_000), Some(5));
        assert_eq!(runs(Quota::WARM_UP, 60_000_000), Some(1));
    }

    #[test]
    fn a_given_count_is_exact() {
        for each in [1, 60_000_000] {
            assert_eq!(runs(Quota::MEASUREMENT.unless_given(Some(7)), each), Some(7));
            assert_eq!(runs(Quota::WARM_UP.unless_given(Some(0)), each), Some(0));
        }
    }
}
