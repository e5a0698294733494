//! One test for each host and case, behind the usual command line of `cargo test`.

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::sync::Arc;

use libtest_mimic::{Arguments, FormatSetting, Trial};

use crate::verdict::check;
use crate::{Case, Host, cases};

/// Runs the suite on each host, and prints how many cases ran and how many did not apply.
///
/// The tests are named `HOST::FILE::CASE`, so a filter picks any of the three. A case that does
/// not apply is an ignored test.
pub fn main(hosts: Vec<Arc<dyn Host>>) -> ExitCode {
    let mut arguments = Arguments::from_args();
    let cases = match cases() {
        Ok(cases) => cases.into_iter().map(Arc::new).collect::<Vec<_>>(),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    };
    let mut trials = Vec::new();
    let mut summary = String::new();
    for host in &hosts {
        let mut tally = Tally::default();
        for case in &cases {
            let obstacle = obstacle(&**host, case);
            let trial = trial(host.clone(), case.clone()).with_ignored_flag(obstacle.is_some());
            if !arguments.is_filtered_out(&trial) {
                tally.add(obstacle.filter(|_| arguments.is_ignored(&trial)));
            }
            trials.push(trial);
        }
        if tally != Tally::default() {
            summary += &tally.report(host.name());
        }
    }
    if !arguments.list && !arguments.quiet {
        // A line for each of thousands of cases would bury the failures.
        arguments.format.get_or_insert(FormatSetting::Terse);
    }
    let conclusion = libtest_mimic::run(&arguments, trials);
    if !arguments.list {
        println!("{summary}");
    }
    conclusion.exit_code()
}

fn trial(host: Arc<dyn Host>, case: Arc<Case>) -> Trial {
    let name = format!("{}::{}::{}", host.name(), case.file, case.name);
    Trial::test(name, move || Ok(check(&*host, &case)?))
}

/// Why `case` does not apply to `host`.
fn obstacle(host: &dyn Host, case: &Case) -> Option<String> {
    let need = case.needs.iter().find(|need| !host.offers().contains(need))?;
    Some(format!("need {need:?}").to_lowercase())
}

#[derive(Default, PartialEq)]
struct Tally {
    ran: usize,
    obstacles: BTreeMap<String, usize>,
}

impl Tally {
    fn add(&mut self, obstacle: Option<String>) {
        match obstacle {
            Some(obstacle) => *self.obstacles.entry(obstacle).or_default() += 1,
            None => self.ran += 1,
        }
    }

    fn report(&self, host: &str) -> String {
        let left_out: usize = self.obstacles.values().sum();
        let reasons = self.obstacles.iter().map(|(why, count)| format!("{count:>8} {why}\n"));
        let reasons: String = reasons.collect();
        format!("{host}: {} ran, {left_out} did not apply\n{reasons}", self.ran)
    }
}
