//! Whether a host does what a case wants.

use crate::{Case, Ending, Host, Outcome};

/// Runs `case` on `host`. A failure shows the program, the expected and the actual result.
pub fn check(host: &dyn Host, case: &Case) -> Result<(), String> {
    let ending = case.ending().ok_or("the case does not say how it ends")?;
    let actual = host.run(case).map_err(|error| format!("the case could not be run: {error}"))?;
    if satisfies(&actual, case, &ending) {
        return Ok(());
    }
    let expected = Outcome { ending, stdout: case.stdout.clone(), stderr: case.stderr.clone() };
    let program = case.code.trim_end().replace('\n', "\n          ");
    Err(format!("program:  {program}\nexpected: {expected}\nactual:   {actual}"))
}

fn satisfies(actual: &Outcome, case: &Case, expected: &Ending) -> bool {
    let ends_well = match (expected, &actual.ending) {
        (Ending::Error(wanted), Ending::Error(name)) => {
            (wanted == "any" || wanted == name) && !actual.stderr.trim().is_empty()
        }
        (expected, ending) => expected == ending,
    };
    ends_well && actual.stdout == case.stdout && actual.stderr.contains(&case.stderr)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::InProcess;

    fn verdict(yaml: &str) -> Result<(), String> {
        check(&InProcess::PLAIN, &serde_saphyr::from_str(yaml).unwrap())
    }

    #[test]
    fn a_failure_shows_program_expected_and_actual() {
        let report = verdict("{code: 1 2 +, stack: (4)}").unwrap_err();
        assert_eq!(report, "program:  1 2 +\nexpected: stack (4)\nactual:   stack (3)");
    }

    #[test]
    fn every_part_of_a_result_is_compared() {
        assert_eq!(verdict(r#"{code: 1 puts, stack: (1), stdout: "1\n"}"#), Ok(()));
        for wrong in [
            "{code: 1 puts, stack: (1)}",
            "{code: 1 dup, stack: (1 1), stderr: missing}",
            "{code: 1 dup, error: any}",
            "{code: pop, error: MinInvalidError}",
            "{code: pop, error: syntax}",
            "{code: 3 exit, exit: 4}",
        ] {
            assert!(verdict(wrong).is_err(), "{wrong} passed");
        }
    }
}
