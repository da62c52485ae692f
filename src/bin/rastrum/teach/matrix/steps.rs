//! The flags that name transforms, read in the order in which they were given.

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, Error};
use rastrum::Transform;
use rastrum::glam::{DMat3, DMat4};

use super::vectors::{nonzero, point};
use super::{literal, mirror};
use crate::flags::values;

/// Each flag, its value and its help.
const FLAGS: [[&str; 3]; 8] = [
    ["translate", "X,Y[,Z]", "Move"],
    ["scale", "S|X,Y[,Z]", "Scale by one factor, or one for each axis"],
    ["rotate", "DEGREES", "Turn +x toward +y, or right-handed about --axis"],
    ["shear", "A,B", "Add A·y to x and B·x to y. In 3D give six: xy,xz,yx,yz,zx,zy"],
    [
        "reflect",
        "MIRROR",
        "Mirror in the axis x or y, a line such as y=x, the origin, the line along X,Y, the plane xy, yz or xz, or the plane square to X,Y,Z",
    ],
    ["matrix", "ROWS", "Apply a matrix from 2×2 to 4×4, such as \"0,-1;1,0\""],
    ["about", "X,Y[,Z]", "The pivot of the step before"],
    ["axis", "AXIS", "The axis of the turn before: x, y, z or X,Y,Z"],
];

pub struct Steps(pub Vec<Step>);

pub struct Step {
    /// The step in words, as it was given.
    pub name: String,
    kind: Kind,
    pub pivot: Option<[f64; 3]>,
    pub is_spatial: bool,
}

enum Kind {
    Translate(Transform),
    /// By one factor, which takes in z only in 3D.
    Scale(f64),
    Rotate(f64, [f64; 3]),
    /// As it acts in the plane, and in space. A 3×3 matrix has a meaning in each.
    Literal([Transform; 2]),
    Other(Transform),
}

impl Step {
    fn new(flag: &str, text: &str) -> Result<Self, String> {
        let (kind, is_spatial) = match flag {
            "translate" => point(text).map(|(by, is_spatial)| {
                (Kind::Translate(Transform::translate_3d(by)), is_spatial)
            })?,
            "rotate" => (Kind::Rotate(values::number(text)?, [0.0, 0.0, 1.0]), false),
            "scale" => match values::list(text)?[..] {
                [factor] => (Kind::Scale(factor), false),
                [x, y] => (Kind::Other(Transform::scale([x, y])), false),
                [x, y, z] => (Kind::Other(Transform::scale_3d([x, y, z])), true),
                _ => return Err("expected S, X,Y or X,Y,Z".into()),
            },
            "shear" => match values::list(text)?[..] {
                [a, b] => (Kind::Other(Transform::shear([a, b])), false),
                [xy, xz, yx, yz, zx, zy] => {
                    let linear = DMat3::from_cols_array(&[1.0, yx, zx, xy, 1.0, zy, xz, yz, 1.0]);
                    (Kind::Other(Transform::from_matrix(DMat4::from_mat3(linear))), true)
                }
                _ => return Err("expected two factors, or six in 3D".into()),
            },
            "matrix" => {
                let (planar, spatial) = literal::transforms(text)?;
                (Kind::Literal([planar.unwrap_or(spatial), spatial]), planar.is_none())
            }
            _ if text.eq_ignore_ascii_case("origin") => (Kind::Scale(-1.0), false),
            _ => mirror::reflection(text)
                .map(|(mirror, is_spatial)| (Kind::Other(mirror), is_spatial))?,
        };
        let words: Vec<_> = [flag].into_iter().chain(text.split_whitespace()).collect();
        Ok(Self { name: words.join(" "), kind, pivot: None, is_spatial })
    }

    /// Takes in `--about` or `--axis`.
    fn qualify(&mut self, flag: &str, text: &str) -> Result<(), String> {
        match (flag, &mut self.kind) {
            ("axis", Kind::Rotate(_, axis)) => {
                (*axis, self.is_spatial) = (nonzero(values::direction(text)?)?, true)
            }
            ("axis", _) => return Err("it must follow --rotate".into()),
            (_, Kind::Translate(_)) => return Err("a translation has no pivot".into()),
            _ if self.pivot.is_some() => return Err("the step has a pivot already".into()),
            _ => {
                let (pivot, is_spatial) = point(text)?;
                (self.pivot, self.is_spatial) = (Some(pivot), self.is_spatial || is_spatial);
            }
        }
        self.name += &format!(" {flag} {text}");
        Ok(())
    }

    /// The step about the origin.
    pub fn bare(&self, is_spatial: bool) -> Transform {
        match self.kind {
            Kind::Scale(factor) if is_spatial => Transform::scale_3d([factor; 3]),
            Kind::Scale(factor) => Transform::scale([factor; 2]),
            Kind::Rotate(degrees, axis) => Transform::rotate_3d(degrees, axis),
            Kind::Literal(meanings) => meanings[usize::from(is_spatial)],
            Kind::Translate(transform) | Kind::Other(transform) => transform,
        }
    }

    pub fn transform(&self, is_spatial: bool) -> Transform {
        self.pivot.into_iter().fold(self.bare(is_spatial), Transform::about_3d)
    }
}

impl clap::Args for Steps {
    fn augment_args(command: Command) -> Command {
        command.args(FLAGS.map(|[flag, value, help]| {
            let flag = Arg::new(flag).long(flag).value_name(value).help(help);
            flag.action(ArgAction::Append).help_heading("Steps, applied in the order given")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Steps {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let mut given = Vec::new();
        for [flag, ..] in FLAGS {
            let texts = matches.get_many::<String>(flag).into_iter().flatten();
            let places = matches.indices_of(flag).into_iter().flatten();
            given.extend(places.zip(texts).map(|(place, text)| (place, flag, text.trim())));
        }
        given.sort_unstable();
        let mut steps: Vec<Step> = Vec::new();
        for (_, flag, text) in given {
            match (flag, steps.last_mut()) {
                ("about" | "axis", Some(step)) => step.qualify(flag, text),
                ("about" | "axis", None) => {
                    Err("it must follow the step that it belongs to".into())
                }
                _ => Step::new(flag, text).map(|step| steps.push(step)),
            }
            .map_err(|cause| {
                let message = format!("invalid value '{text}' for '--{flag}': {cause}");
                Error::raw(ErrorKind::ValueValidation, rastrum::plain_text(&message))
            })?;
        }
        Ok(Self(steps))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|steps| *self = steps)
    }
}
