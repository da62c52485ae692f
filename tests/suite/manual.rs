//! Help, completions, the man page and the thumbnailer entry.

use crate::sandbox::{Sandbox, TRIANGLE, assert_holds};

/// The help of `command` and of every command under it.
fn helps(sandbox: &Sandbox, command: &str) -> Vec<(String, String)> {
    let help = sandbox.run(format!("{command} --help").trim(), 0);
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let rows = listed.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    let names =
        rows.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help");
    let inner = names.flat_map(|name| helps(sandbox, format!("{command} {name}").trim()));
    inner.chain([(command.into(), help.clone())]).collect()
}

#[test]
fn every_command_has_an_example_and_every_flag_is_in_the_man_page_and_the_completions() {
    let sandbox = Sandbox::with(&[]);
    let page = sandbox.run("man", 0).replace("\\-", "-");
    let scripts = ["bash", "zsh"].map(|shell| sandbox.run(&format!("completions {shell}"), 0));
    let all = helps(&sandbox, "");
    assert!(all.iter().any(|(command, _)| command == "trace ellipse"));
    for (command, help) in all {
        let example = help.split_once("\nExample").unwrap_or_default().1;
        assert_holds(example, &[&format!("\n  rastrum {command}")]);
        assert_holds(&page, &[&format!("RASTRUM {}", command.to_uppercase())]);
        let flags = help.lines().filter_map(|line| line.split_whitespace().next());
        for flag in flags.filter(|word| word.starts_with("--")) {
            [&page, &scripts[0], &scripts[1]].iter().for_each(|text| assert_holds(text, &[flag]));
        }
    }
}

#[test]
fn the_thumbnailer_entry_draws_a_thumbnail() {
    let entry = include_str!("../../assets/rastrum.thumbnailer");
    let line = entry.lines().find_map(|line| line.strip_prefix("Exec=rastrum ")).unwrap();
    // File managers differ in the quoting that they know, so the entry has none.
    assert!(!line.contains(['\'', '"', '\\', '$', '>']), "{line}");
    let fill = |word| match word {
        "%i" => "a $part.stl",
        "%s" => "32",
        "%o" => "thumbnail",
        _ => word,
    };
    let sandbox = Sandbox::with(&[("a $part.stl", TRIANGLE.as_bytes())]);
    let words = Vec::from_iter(line.split(' ').map(fill));
    assert!(crate::support::rastrum(sandbox.0.path(), &words).status.success());
    let image = sandbox.image("thumbnail");
    let opaque = image.pixels().iter().filter(|pixel| pixel.a == 255).count();
    assert!(image.size() == [32, 32] && (50..900).contains(&opaque), "{opaque}");
}
