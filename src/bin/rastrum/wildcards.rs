//! Expanding `*` and `?` in inputs, which the shells of Windows leave to the program.

use std::path::{Path, PathBuf};

use glob::MatchOptions;

/// Each pattern becomes its matches, by name. What names a file, or matches none, stays.
pub fn expand(inputs: &[PathBuf]) -> Vec<PathBuf> {
    inputs.iter().flat_map(|input| matches(input).unwrap_or_else(|| vec![input.clone()])).collect()
}

fn matches(input: &Path) -> Option<Vec<PathBuf>> {
    let pattern = input.to_str().filter(|text| text.contains(['*', '?']) && !input.exists())?;
    let options = MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_separator: true,
        require_literal_leading_dot: false,
    };
    // Brackets are common in names, and mean nothing to Windows.
    let found = glob::glob_with(&pattern.replace('[', "[[]"), options).ok()?;
    // A folder that cannot be listed stays in, so that reading it gives the error.
    let found = found.map(|entry| entry.unwrap_or_else(|error| error.path().into()));
    Some(Vec::from_iter(found)).filter(|files| !files.is_empty())
}
