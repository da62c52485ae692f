//! Golden images, for users' tests.

use std::fs;
use std::path::Path;

use super::image::ImageFormat;
use super::output::cannot_write;
use crate::error::{Error, ErrorKind, Result};
use crate::picture::Image;

const UPDATE: &str = "RASTRUM_UPDATE_GOLDEN";

impl Image {
    /// Requires that this image equals the PNG at `path`, pixel for pixel.
    ///
    /// If `name.png` differs or is missing, the error is an [`ErrorKind::Mismatch`], and
    /// `name.actual.png` and `name.diff.png` beside it show how. A match removes those two.
    /// With the environment variable `RASTRUM_UPDATE_GOLDEN` set to `1`, this image is stored
    /// in its place.
    pub fn check_golden(&self, path: impl AsRef<Path>) -> Result<()> {
        check(self, path.as_ref(), std::env::var_os(UPDATE).is_some_and(|value| value == "1"))
    }
}

fn check(image: &Image, path: &Path, update: bool) -> Result<()> {
    if ImageFormat::of(path).ok() != Some(ImageFormat::Png) {
        return Err(Error::input("a golden image must be a .png").in_file(path.display()));
    }
    let [actual, diff] = ["actual.png", "diff.png"].map(|ending| path.with_extension(ending));
    // What an earlier failure left would mislead. Most often there is nothing to remove.
    for stale in [&actual, &diff] {
        fs::remove_file(stale).ok();
    }
    let save = |image: &Image, path: &Path| {
        let made = path.parent().map_or(Ok(()), fs::create_dir_all);
        made.map_err(|cause| cannot_write(cause).in_file(path.display()))?;
        image.save(path)
    };
    let finding = match path.exists().then(|| Image::open(path)) {
        Some(Ok(golden)) if golden == *image => return Ok(()),
        _ if update => return save(image, path),
        None => "there is no such golden image".into(),
        Some(golden) => {
            let golden = golden?;
            let Some(found) = golden.difference(image) else { return Ok(()) };
            save(&found.picture, &diff)?;
            let ([x, y], [width, height]) = (found.first, golden.size);
            let how = match golden.size == image.size {
                true => format!("{} of its pixels changed, the first at ({x}, {y})", found.count),
                false => {
                    format!("it is {width}x{height}, not {}x{}", image.width(), image.height())
                }
            };
            format!("{how}, as {} shows", diff.display())
        }
    };
    save(image, &actual)?;
    let cause = format!("{finding}; to accept {}, run with {UPDATE}=1", actual.display());
    Err(Error::new(ErrorKind::Mismatch, cause).in_file(path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::color::Color;

    #[test]
    fn a_golden_image_is_made_matched_missed_and_updated() {
        let folder = tempfile::tempdir().unwrap();
        let [golden, actual, diff] = ["a.png", "a.actual.png", "a.diff.png"]
            .map(|name| folder.path().join("new").join(name));
        let first = Image::new(4, 3, Color::rgba(1, 2, 3, 4));
        let mut second = first.clone();
        second.set_pixel(2, 1, Color::rgba(1, 2, 3, 5));

        assert_eq!(check(&first, &golden, false).unwrap_err().kind(), ErrorKind::Mismatch);
        assert!(!golden.exists() && actual.exists());
        check(&first, &golden, true).unwrap();
        check(&first, &golden, false).unwrap();

        let error = check(&second, &golden, false).unwrap_err();
        assert!(
            error.cause().starts_with("1 of its pixels changed, the first at (2, 1)"),
            "{error}"
        );
        assert_eq!(Image::open(&golden).unwrap(), first);
        assert_eq!(Image::open(&actual).unwrap(), second);
        assert_eq!(Image::open(&diff).unwrap().get_pixel(2, 1), Some(Color::rgb(255, 0, 0)));
        let error = check(&Image::new(3, 4, Color::WHITE), &golden, false).unwrap_err();
        assert!(error.cause().starts_with("it is 4x3, not 3x4"), "{error}");

        check(&second, &golden, true).unwrap();
        assert_eq!(Image::open(&golden).unwrap(), second);
        assert!(!actual.exists() && !diff.exists());
    }

    #[test]
    fn a_lossy_or_damaged_golden_image_is_bad_input() {
        let (folder, image) = (tempfile::tempdir().unwrap(), Image::new(1, 1, Color::WHITE));
        fs::write(folder.path().join("a.png"), "no picture").unwrap();
        for name in ["a.jpg", "a.png"] {
            let error = check(&image, &folder.path().join(name), false).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Input);
        }
    }
}
