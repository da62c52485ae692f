//! The commands that need an adapter.

use std::process::Command;

use libtest_mimic::{Failed, Trial};

pub fn trials() -> impl Iterator<Item = Trial> {
    let verify = Trial::test("verify_finds_no_difference_in_its_suite", verify);
    [verify, Trial::test("each_listed_adapter_can_be_chosen", choose)].into_iter()
}

fn run(arguments: &[&str]) -> (Vec<u8>, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_rastrum")).args(arguments).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{}{said}", String::from_utf8_lossy(&output.stdout));
    (output.stdout, said)
}

fn labels() -> Vec<String> {
    let adapters: Vec<serde_json::Value> =
        serde_json::from_slice(&run(&["adapters", "--json"]).0).unwrap();
    assert!(!adapters.is_empty() && adapters.len() == rastrum::adapters().len());
    adapters.iter().map(|adapter| adapter["label"].as_str().unwrap().into()).collect()
}

fn verify() -> Result<(), Failed> {
    let report = String::from_utf8(run(&["verify"]).0)?;
    let rows = |start: &str| {
        report.lines().filter(|row| row.starts_with(start) && row.ends_with(" 0")).count()
    };
    assert!(rows("reference") > 25);
    assert_eq!(rows("cpu"), rows("reference") * rastrum::Renderer::by_instruction_set().len());
    assert_eq!(rows("gpu"), rows("reference") * labels().len());
    Ok(())
}

fn choose() -> Result<(), Failed> {
    let render =
        ["render", "--mode", "wireframe", "--size", "96", "--aa", "1", "-o", "-", "--backend"];
    let (expected, _) = run(&[&render[..], &["reference"]].concat());
    for label in labels() {
        let (actual, said) = run(&[&render[..], &["gpu", "--adapter", &label]].concat());
        assert!(actual == expected && said.contains(&label), "{said}");
    }
    Ok(())
}
