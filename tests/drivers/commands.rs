//! The commands that need an adapter.

use std::process::Command;

use libtest_mimic::{Failed, Trial};

pub fn trials(has_adapter: bool, has_lavapipe: bool) -> [Trial; 3] {
    [
        Trial::test("verify_finds_no_difference_in_its_suite", verify)
            .with_ignored_flag(!has_adapter),
        Trial::test("each_listed_adapter_can_be_chosen", choose).with_ignored_flag(!has_adapter),
        Trial::test("failed_allocation_exits_3_or_falls_back", failed_allocation)
            .with_ignored_flag(!has_lavapipe),
    ]
}

fn run(arguments: &[&str]) -> (Vec<u8>, String) {
    let output = Command::new(crate::program()).args(arguments).output().unwrap();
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
    let report: serde_json::Value = serde_json::from_slice(&run(&["verify", "--json"]).0)?;
    let rows = |backend: &str| {
        let all = report["rows"].as_array().unwrap().iter();
        all.filter(|row| row["backend"] == backend && row["differing_pixels"] == 0).count()
    };
    let of_adapter = |it| 1 + usize::from(crate::has_both_tiers(it));
    let tiers: usize = rastrum::adapters().iter().map(of_adapter).sum();
    assert!(rows("reference") > 25 && report["identical"] == true);
    assert_eq!(rows("cpu"), rows("reference") * rastrum::Renderer::by_instruction_set().len());
    assert_eq!(rows("gpu"), rows("reference") * tiers);
    assert_eq!(report["adapters"][0]["label"], labels()[0]);
    assert_eq!(report["system"]["os"], std::env::consts::OS);

    let table = String::from_utf8(run(&["verify", "builtin:cube", "--size", "8"]).0)?;
    let is_equal = |row: &&str| row.starts_with("gpu") && row.ends_with(" 0");
    assert_eq!(table.lines().filter(is_equal).count(), tiers);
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

fn failed_allocation() -> Result<(), Failed> {
    let folder = tempfile::tempdir()?;
    let [library, picture] = ["starve.so", "picture.png"].map(|name| folder.path().join(name));
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/drivers/starve.c");
    assert!(
        Command::new("cc")
            .args(["-shared", "-fPIC", source, "-o"])
            .arg(&library)
            .status()?
            .success()
    );
    let render = ["render", "builtin:cube", "--mode", "edges", "--size", "2048", "--aa", "1"];
    let starved = |backend: &str, mebibytes: &str| {
        let mut command = Command::new(crate::program());
        command.args(render).args(["--adapter", "lavapipe", "--backend", backend, "-o"]);
        let output = command
            .arg(&picture)
            .env("LD_PRELOAD", &library)
            .env("STARVE_MIB", mebibytes)
            .output()
            .unwrap();
        (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
    };
    let (expected, _) = run(&[&render[..], &["--backend", "cpu", "-o", "-"]].concat());
    // Under the first limit the device cannot open, and under the second the tile's planes fail.
    for (mebibytes, outcome) in [("1", "the CPU takes over"), ("32", "the CPU finished the work")] {
        std::fs::write(&picture, "old")?;
        let (status, said) = starved("gpu", mebibytes);
        assert!(status == Some(3) && said.contains("the GPU failed"), "{status:?} {said}");
        assert_eq!(std::fs::read(&picture)?, b"old");
        let (status, said) = starved("auto", mebibytes);
        assert!(status == Some(0) && said.contains(outcome), "{status:?} {said}");
        assert!(std::fs::read(&picture)? == expected);
    }
    Ok(())
}
