//! What newcomers type, and what they are told.
//!
//! Each line of `mistakes.txt` is a program, in which `⏎` stands for a line break.

#[path = "../scratch/mod.rs"]
mod scratch;

use scratch::Scratch;

#[test]
fn each_mistake_gets_its_message() {
    let scratch = Scratch::with(&[]);
    let reply = |line: &str| {
        let outcome = scratch.run(&["run", "-"], &line.replace('⏎', "\n"));
        assert!(matches!(outcome.status, Some(0 | 1 | 3)), "{line}: {}", outcome.stderr);
        let is_frame =
            |it: &&str| it.trim_start().starts_with("┌─") || matches!(it.trim(), "" | "│");
        let said = outcome.stderr.lines().chain(outcome.stdout.lines());
        let said: String =
            said.filter(|it| !is_frame(it)).map(|it| format!("    {}\n", it.trim_end())).collect();
        format!("{line}\n{said}")
    };
    let replies: Vec<String> = include_str!("mistakes.txt").lines().map(reply).collect();
    insta::assert_snapshot!("replies", replies.join("\n"));
}
