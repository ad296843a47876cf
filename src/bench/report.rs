//! Measurements as a table and as JSON records.

use std::time::Duration;

use indicatif::BinaryBytes;
use serde_json::{Map, Value, json};

use super::profile::Row;
use super::{Measurement, Profile, Summary};

/// A column for each measurement. If there are several, the first is the baseline of the ratios.
pub fn table(measurements: &[Measurement]) -> String {
    let Some(baseline) = measurements.first() else { return String::new() };
    let row = |label: &str, cell: &dyn Fn(&Measurement) -> String| -> Vec<String> {
        [label.to_owned()].into_iter().chain(measurements.iter().map(cell)).collect()
    };
    let of_runs = |label, cell: fn(&Summary) -> String| row(label, &|each| cell(&each.runs));

    let mut rows = vec![row("", &|each| each.file.clone())];
    rows.push(row("Compilation", &|each| time(each.compilation())));
    for (index, (phase, _)) in baseline.phases.iter().enumerate() {
        rows.push(row(&format!("  {phase}"), &|each| time(each.phases[index].1)));
    }
    rows.extend([
        of_runs("Run (median)", |runs| time(runs.median)),
        of_runs("  spread", |runs| format!("± {:.1}%", 100.0 * ratio(runs.spread, runs.median))),
        of_runs("  fastest", |runs| time(runs.fastest)),
        of_runs("  slowest", |runs| time(runs.slowest)),
        of_runs("  warm-up + runs", |runs| format!("{} + {}", runs.warm_up_count, runs.count)),
        of_runs("Allocated in a run", |runs| BinaryBytes(runs.heap.allocated_bytes).to_string()),
        of_runs("  minor collections", |runs| runs.heap.minor_collections.to_string()),
        of_runs("  major collections", |runs| runs.heap.major_collections.to_string()),
        of_runs("  time collecting", |runs| time(runs.heap.collection_time)),
    ]);
    if measurements.len() > 1 {
        rows.push(row("Run time ratio", &|each| format!("{:.2}×", each.ratio_to(baseline))));
    }
    let profiles =
        measurements.iter().filter_map(|each| Some((&each.file, each.profile.as_ref()?)));
    align(&rows, 1)
        + &profiles.map(|(file, profile)| profile_table(file, profile)).collect::<String>()
}

fn profile_table(file: &str, profile: &Profile) -> String {
    let mut rows = vec![["Definition", "Where", "Time", "Allocated"].map(str::to_owned).to_vec()];
    rows.extend(profile.shares().into_iter().map(|(row, share)| {
        let place =
            row.place.as_ref().map_or(String::new(), |(file, line)| format!("{file}:{line}"));
        vec![
            row.name.clone(),
            place,
            format!("{:.1}%", 100.0 * share),
            BinaryBytes(row.bytes).to_string(),
        ]
    }));
    format!("\nProfile of {file}, from {} samples\n{}", profile.samples(), align(&rows, 2))
}

fn profile_record(profile: &Profile) -> Value {
    let entry = |(row, share): (&Row, f64)| {
        let (file, line) = row.place.clone().unzip();
        json!({
            "name": row.name,
            "file": file,
            "line": line,
            "samples": row.samples,
            "time_share": share,
            "allocated_bytes": row.bytes,
        })
    };
    profile.shares().into_iter().map(entry).collect()
}

/// A record is about a whole file, so its line is the first.
pub fn record(measurement: &Measurement, baseline: &Measurement) -> Value {
    let Measurement { file, phases, runs, profile } = measurement;
    let phase = |&(name, time): &(&str, Duration)| (name.to_owned(), time.as_secs_f64().into());
    let mut record = json!({
        "kind": "benchmark",
        "file": file,
        "line": 1,
        "compile_seconds": measurement.compilation().as_secs_f64(),
        "phase_seconds": phases.iter().map(phase).collect::<Map<_, _>>(),
        "warmup": runs.warm_up_count,
        "runs": runs.count,
        "median_seconds": runs.median.as_secs_f64(),
        "spread_seconds": runs.spread.as_secs_f64(),
        "min_seconds": runs.fastest.as_secs_f64(),
        "max_seconds": runs.slowest.as_secs_f64(),
        "allocated_bytes": runs.heap.allocated_bytes,
        "minor_collections": runs.heap.minor_collections,
        "major_collections": runs.heap.major_collections,
        "collection_seconds": runs.heap.collection_time.as_secs_f64(),
        "ratio": measurement.ratio_to(baseline),
    });
    if let Some(profile) = profile {
        record["profile"] = profile_record(profile);
    }
    record
}

impl Measurement {
    fn compilation(&self) -> Duration {
        self.phases.iter().map(|phase| phase.1).sum()
    }

    fn ratio_to(&self, baseline: &Measurement) -> f64 {
        ratio(self.runs.median, baseline.runs.median)
    }
}

/// Finite even where the clock is too coarse to see a run.
fn ratio(part: Duration, whole: Duration) -> f64 {
    part.div_duration_f64(whole.max(Duration::from_nanos(1)))
}

fn time(duration: Duration) -> String {
    match duration.as_secs_f64() {
        seconds if seconds >= 1.0 => format!("{seconds:.3} s"),
        seconds if seconds >= 1e-3 => format!("{:.2} ms", seconds * 1e3),
        seconds => format!("{:.1} µs", seconds * 1e6),
    }
}

/// Puts the first `labels` columns to the left and the others to the right.
fn align(rows: &[Vec<String>], labels: usize) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows[0].len()).filter_map(width).collect();
    let cell = |(column, (text, &width)): (usize, (&String, &usize))| match column {
        0 => format!("{text:<width$}"),
        _ if column < labels => format!("   {text:<width$}"),
        _ => format!("   {text:>width$}"),
    };
    let line = |row: &Vec<String>| row.iter().zip(&widths).enumerate().map(cell).collect();
    rows.iter().map(line).map(|line: String| line + "\n").collect()
}
