//! Tests that the kernels translate for the APIs that no test here can run.

use std::mem::offset_of;

use naga::back::{glsl, hlsl, msl, pipeline_constants, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{ShaderStage, TypeInner};

use super::job::Job;
use super::kernels::{Kernel, Sink, Stage};
use super::workspace::Header;
use crate::plan::matrix::{Matrix, Row};
use crate::plan::space::Lighting;

/// Every entry point of every stage, with its optional parts switched on.
fn kernels() -> Vec<Kernel> {
    let figure =
        |stage, corners| Kernel { corners, mixed: true, gradients: true, ..Kernel::new(stage, "") };
    let space = |stage, corners| Kernel {
        space: true,
        corners,
        mixed: true,
        clipping: true,
        gradients: true,
        ..Kernel::new(stage, "")
    };
    let rasterizers = [
        Kernel { sink: Sink::Count, ..figure(Stage::Point, 1) },
        Kernel { sink: Sink::Mark, ..figure(Stage::Line, 2) },
        Kernel { mixed: false, shifted: true, ..figure(Stage::Ellipse, 1) },
        figure(Stage::Fill, 1),
        figure(Stage::Ring, 1),
        figure(Stage::Triangle, 3),
        figure(Stage::Polygon, 2),
        Kernel { sink: Sink::Nearest, ..space(Stage::Line, 2) },
        Kernel { sink: Sink::Claim, ..space(Stage::Wire, 2) },
        Kernel { sink: Sink::Occlude, ..space(Stage::Triangle, 3) },
        Kernel { sink: Sink::Contest, ..space(Stage::Triangle, 3) },
    ];
    let entries = |kernel: Kernel, entries: &'static [&'static str]| {
        entries.iter().map(move |&entry| Kernel { entry, ..kernel })
    };
    (rasterizers.into_iter().flat_map(|kernel| entries(kernel, &["draw_small", "draw_pieces"])))
        .chain(entries(space(Stage::Assemble, 3), &["transform", "assemble"]))
        .chain(entries(space(Stage::Assemble, 2), &["assemble"]))
        .chain(entries(space(Stage::Resolve, 3), &["store", "resolve"]))
        .chain(entries(figure(Stage::Resolve, 1), &["store", "resolve", "blend", "margin"]))
        .chain([2, 8].map(|aa| Kernel { aa, ..Kernel::new(Stage::Resolve, "resolve") }))
        .chain([Kernel::new(Stage::Scan, "scan")])
        .collect()
}

#[test]
fn every_kernel_translates_to_spirv_msl_hlsl_and_glsl() {
    for kernel in kernels() {
        let module = naga::front::wgsl::parse_str(&kernel.source()).unwrap();
        let info = Validator::new(ValidationFlags::all(), Capabilities::default())
            .validate(&module)
            .unwrap();
        let constants =
            kernel.constants().into_iter().map(|(name, value)| (name.into(), value)).collect();
        let entry = Some((ShaderStage::Compute, kernel.entry));
        let (module, info) =
            pipeline_constants::process_overrides(&module, &info, entry, &constants).unwrap();

        assert!(!spv::write_vec(&module, &info, &Default::default(), None).unwrap().is_empty());
        let options = msl::Options { lang_version: (2, 1), ..Default::default() };
        let (_, metal) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
        assert!(metal.entry_point_names.iter().all(Result::is_ok), "{kernel:?}");

        let (mut text, options, pipeline) = (String::new(), Default::default(), Default::default());
        let direct3d =
            hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).unwrap();
        assert!(direct3d.entry_point_names.iter().all(Result::is_ok), "{kernel:?}");

        let options = glsl::Options { version: glsl::Version::new_gles(310), ..Default::default() };
        let pipeline = glsl::PipelineOptions {
            shader_stage: ShaderStage::Compute,
            entry_point: kernel.entry.into(),
            multiview: None,
        };
        glsl::Writer::new(&mut text, &module, &info, &options, &pipeline, Default::default())
            .unwrap()
            .write()
            .unwrap();
    }
}

#[test]
fn rust_and_wgsl_lay_their_structs_out_alike() {
    let module = naga::front::wgsl::parse_str(&Kernel::new(Stage::Scan, "scan").source()).unwrap();
    let in_wgsl = |name: &str| {
        let found =
            module.types.iter().find(|(_, definition)| definition.name.as_deref() == Some(name));
        let TypeInner::Struct { members, span } = &found.unwrap().1.inner else { panic!("{name}") };
        let offsets =
            members.iter().map(|member| (member.name.as_deref().unwrap(), member.offset as usize));
        (*span as usize, Vec::from_iter(offsets))
    };
    macro_rules! assert_alike {
        ($name:ident: $($field:ident)+) => {
            let offsets = vec![$((stringify!($field), offset_of!($name, $field))),+];
            assert_eq!(in_wgsl(stringify!($name)), (size_of::<$name>(), offsets));
        };
    }
    let header = in_wgsl("Queue").1;
    for (field, offset) in [
        ("finished", offset_of!(Header, finished)),
        ("pieces", offset_of!(Header, pieces)),
        ("first_piece", offset_of!(Header, first_piece)),
        ("spent", offset_of!(Header, spent)),
        ("overrun", offset_of!(Header, overrun)),
        ("entries", size_of::<Header>()),
    ] {
        assert!(header.contains(&(field, offset)), "{field}");
    }
    assert_alike!(Row: weights shift offset);
    assert_alike!(Matrix: rows);
    assert_alike!(Lighting: lamps highlight ambient);
    assert_alike!(Job:
        matrix normal_matrix eye lighting low high closed_edge paint_low paint_high texture_corner
        shift_bits shift_part shift_whole bits first_row row_step blocks_across depths_at colors_at
        background has_colors groups_in_row first count first_id first_polygon first_tag tag_step
        tags_at matrices_at extras_at own_colors_at table_at vertices_at clipped_at lookup_bits
        id_mask farthest nearest level_scale color lit perspective radius reach piece_share padding
    );
}
