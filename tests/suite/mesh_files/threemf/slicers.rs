//! The projects of Bambu Studio, OrcaSlicer and PrusaSlicer.

use rastrum::{Color, Mesh};

use super::{
    ITEM, ROOT, archive, clean, file, group, model, names, plain, refused, square, warned,
};

const RED: Color = Color::rgb(255, 0, 0);
const GREEN: Color = Color::rgb(0, 255, 0);
const BLUE: Color = Color::rgb(0, 0, 255);

fn setting(key: &str, value: &str) -> String {
    format!("<metadata key='{key}' value='{value}'/>")
}

/// An object of these parts, which all share one mesh.
fn bambu(parts: &[(&str, &str, &str)], triangles: [&str; 2]) -> Mesh {
    let part = |(kind, name, filament): &(&str, &str, &str)| {
        let settings = setting("name", name) + &setting("extruder", filament);
        format!("<part id='1' subtype='{kind}'>{settings}</part>")
    };
    let settings = setting("name", "whole") + &setting("extruder", "2");
    let settings = settings + &String::from_iter(parts.iter().map(part));
    let components = vec!["objectid='1' p:path='/3D/Objects/a.model'"; parts.len()];
    let files = [
        (ROOT, model("", &group("id='5'", &components), "<item objectid='5'/>")),
        ("3D/Objects/a.model", model("", &square("id='1'", triangles), "")),
        ("Metadata/model_settings.config", format!("<config><object id='5'>{settings}</object></config>")),
        (
            "Metadata/project_settings.config",
            r##"{"default_filament_colour": [""], "filament_colour": ["#FF0000", "#00FF00FF", "#0000FF"]}"##.into(),
        ),
    ];
    clean(archive(&files.each_ref().map(|(name, text)| (*name, text.as_bytes()))))
}

#[test]
fn a_bambu_project_shows_its_printed_parts_in_their_filaments() {
    let hidden = ["modifier_part", "negative_part", "support_blocker", "support_enforcer"];
    let mut parts = Vec::from(hidden.map(|kind| (kind, "hidden", "1")));
    parts.push(("normal_part", "lid", "3"));
    assert_eq!(names(&bambu(&parts, ["", ""])), ["whole"]);
    parts.insert(0, ("normal_part", "box", "0"));
    let mesh = bambu(&parts, ["", ""]);
    assert_eq!(names(&mesh), ["box", "lid"]);
    assert_eq!(mesh.triangle_colors(), [GREEN, GREEN, BLUE, BLUE]);
}

#[test]
fn a_painted_triangle_takes_the_filament_that_covers_most_of_it() {
    // Whole; in quarters, of which three are alike; and in a half and two quarters, one of them split.
    let cases = [("4", RED), ("0C", BLUE), ("0", GREEN), ("40C0C0C3", BLUE), ("80C4142", RED)];
    for (code, color) in cases {
        let mesh = bambu(&[("normal_part", "", "0")], ["", &format!("paint_color='{code}'")]);
        assert_eq!(mesh.triangle_colors(), [GREEN, color], "{code}");
    }
    refused(file(&square("id='1'", ["paint_color='43'", ""]), ITEM), "`43` is no painted triangle");
}

fn prusa(volumes: [(u32, &str); 2]) -> Vec<u8> {
    let volume = |(index, kind): (u32, &str)| {
        let settings = setting("name", &format!("v{index}")) + &setting("volume_type", kind);
        let filament = setting("extruder", &(index + 1).to_string());
        format!("<volume firstid='{index}' lastid='{index}'>{settings}{filament}</volume>")
    };
    let settings =
        format!("<config><object id='1'>{}</object></config>", volumes.map(volume).concat());
    // A second instance is an object that has the first as its component.
    let resources = plain() + &group("id='2'", &["objectid='1'"]);
    let root = model("", &resources, &format!("{ITEM}<item objectid='2'/>"));
    let colors = b"; extruder_colour = \"\";\"#0000FF\"\r\n; filament_colour = #FF0000;#00FF00\r\n";
    archive(&[
        (ROOT, root.as_bytes()),
        ("Metadata/Slic3r_PE_model.config", settings.as_bytes()),
        ("Metadata/Slic3r_PE.config", colors),
    ])
}

#[test]
fn a_prusa_project_has_its_parts_as_ranges_of_triangles() {
    let mesh = clean(prusa([(0, "ModelPart"), (1, "ModelPart")]));
    assert_eq!(names(&mesh), ["v0", "v1", "v0", "v1"]);
    assert_eq!(mesh.triangle_colors(), [RED, BLUE, RED, BLUE]);
    for kind in ["NegativeVolume", "ParameterModifier", "SupportBlocker", "SupportEnforcer"] {
        assert_eq!(clean(prusa([(0, kind), (1, "ModelPart")])).triangles(), [[0, 2, 3], [4, 6, 7]]);
    }
    refused(prusa([(0, "ModelPart"), (2, "ModelPart")]), "triangles that object 1 does not have");
}

#[test]
fn supports_are_printed_and_other_objects_are_not() {
    let of_type = |kind| file(&square(&format!("id='1' type='{kind}'"), ["", ""]), ITEM);
    assert_eq!(clean(of_type("support")).triangles().len(), 2);
    assert!(warned(of_type("other"), "are not printed").is_empty());
}

#[test]
fn a_sliced_plate_is_refused_only_if_it_has_no_geometry() {
    let sliced =
        |text: String| archive(&[(ROOT, text.as_bytes()), ("Metadata/plate_1.gcode", b"G28")]);
    refused(sliced(model("", "", "")), "a sliced 3MF file with no geometry");
    assert_eq!(clean(sliced(model("", &plain(), ITEM))).triangles().len(), 2);
    assert!(warned(file(&plain(), ""), "places none of the objects").is_empty());
}
