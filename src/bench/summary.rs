//! Figures that a few disturbed runs do not move.

use std::time::Duration;

use fsub_runtime::Statistics;

use super::Run;

pub struct Summary {
    pub warm_up_count: usize,
    pub count: usize,
    pub median: Duration,
    /// The median distance of a run's time from the median.
    pub spread: Duration,
    pub fastest: Duration,
    pub slowest: Duration,
    /// The work of the last run, with the median time in collections.
    pub heap: Statistics,
}

impl Summary {
    pub(super) fn new(warm_up_count: usize, runs: &[Run]) -> Summary {
        let times = || runs.iter().map(|run| run.time);
        let middle = median(times());
        Summary {
            warm_up_count,
            count: runs.len(),
            median: middle,
            spread: median(times().map(|time| time.abs_diff(middle))),
            fastest: times().min().unwrap_or_default(),
            slowest: times().max().unwrap_or_default(),
            heap: Statistics {
                collection_time: median(runs.iter().map(|run| run.heap.collection_time)),
                ..runs.last().map(|run| run.heap).unwrap_or_default()
            },
        }
    }
}

fn median(times: impl Iterator<Item = Duration>) -> Duration {
    let mut times: Vec<_> = times.collect();
    times.sort_unstable();
    let upper = times.len() / 2;
    times.get(upper).map_or(Duration::ZERO, |&time| (time + times[(times.len() - 1) / 2]) / 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn figures(seconds: &[u64]) -> [u64; 4] {
        let run = |&time| Run { time: Duration::from_secs(time), heap: Statistics::default() };
        let summary = Summary::new(0, &seconds.iter().map(run).collect::<Vec<_>>());
        [summary.median, summary.spread, summary.fastest, summary.slowest].map(|t| t.as_secs())
    }

    #[test]
    fn an_outlier_moves_neither_median_nor_spread() {
        assert_eq!(figures(&[12, 900, 10, 14, 11]), [12, 2, 10, 900]);
    }

    #[test]
    fn an_even_count_has_its_median_between_two_runs() {
        assert_eq!(figures(&[30, 10]), [20, 10, 10, 30]);
    }
}
