//! Runs the commands in the teaching pages, and holds their tables and pictures to the results.

use std::fs;
use std::path::Path;

use rastrum::Image;

use crate::support::rastrum;

/// A command's words. Double quotes hold spaces.
fn words(command: &str) -> Vec<&str> {
    let parts = command.split('"').zip([false, true].into_iter().cycle());
    parts
        .flat_map(
            |(part, is_quoted)| {
                if is_quoted { vec![part] } else { part.split_whitespace().collect() }
            },
        )
        .collect()
}

#[test]
fn the_tutorial_shows_what_its_commands_give() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/tutorial.md")).unwrap().replace('\r', "");
    let folder = tempfile::tempdir().unwrap();
    let mut pictures = 0;
    for block in page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap()) {
        for session in block.split("$ rastrum ").skip(1) {
            let (command, shown) = session.split_once('\n').unwrap();
            let mut arguments = words(command);
            let place = arguments.iter().position(|&word| word == "-o").map(|flag| flag + 1);
            let name = place.map(|place| arguments[place]).unwrap_or_default();
            let made = folder.path().join(name);
            place.into_iter().for_each(|place| arguments[place] = made.to_str().unwrap());
            let output = rastrum(root, &arguments);
            assert!(
                output.status.success(),
                "{command}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
            // A line with `…` stands for lines that are left out.
            let printed = String::from_utf8(output.stdout).unwrap();
            for excerpt in shown.split("…\n") {
                assert!(
                    printed.contains(excerpt),
                    "{command} no longer prints\n{excerpt}\nbut\n{printed}"
                );
            }
            if place.is_some() {
                let kept = root.join("docs/images/tutorial").join(name);
                if std::env::var_os("RASTRUM_UPDATE_PICTURES").is_some() {
                    fs::copy(&made, &kept).unwrap();
                }
                let is_current = Image::open(&made).unwrap() == Image::open(&kept).unwrap();
                assert!(is_current, "run this test with RASTRUM_UPDATE_PICTURES=1 to renew {name}");
                pictures += 1;
            }
        }
    }
    assert_eq!(pictures, page.matches("](images/tutorial/").count());
}
