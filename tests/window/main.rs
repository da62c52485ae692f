//! Tests that drive the real window, each on an X server of its own.
//!
//! Without Xvfb, xdotool, jwm or an adapter they are ignored, unless `RASTRUM_TEST_DRIVERS` is
//! `software`.

mod camera;
mod faults;
mod files;
mod inspection;
#[path = "../common/mock.rs"]
mod mock;
mod session;
mod surface;
mod tools;

use std::process::Command;

use libtest_mimic::{Arguments, Trial};

macro_rules! tests {
    ($($test:path),+ $(,)?) => { [$((stringify!($test), $test as fn())),+] };
}

fn main() {
    let tests = tests![
        camera::gestures_and_keys_show_what_render_draws,
        camera::a_move_uploads_matrices_only,
        camera::shapes_and_data_pan_and_zoom,
        camera::a_drawing_is_drawn_anew_at_any_zoom,
        camera::a_model_spins_and_then_rests,
        faults::it_carries_on_when_the_device_is_lost,
        faults::it_carries_on_from_a_loss_at_any_call,
        faults::the_gpu_alone_ends_with_status_3,
        faults::a_frame_that_takes_minutes_leaves_the_window_alive,
        files::saving_reloads_and_a_bad_file_keeps_the_picture,
        files::arrows_step_through_the_folder,
        files::a_slow_load_leaves_the_window_alive,
        files::a_folder_opens_its_first_file,
        inspection::it_orbits_about_the_cursor_and_a_double_click_centres,
        inspection::two_clicks_measure_between_vertices,
        inspection::keys_dress_the_scene,
        inspection::a_section_is_dragged_and_parts_are_hidden,
        inspection::the_loupe_and_the_facts_tell_of_a_part,
        inspection::a_slow_scene_moves_in_drafts_and_stays_inside,
        surface::a_key_fills_the_screen,
        surface::it_survives_resizing_and_hiding,
        surface::a_logo_drawing_keeps_its_shape_in_a_resized_window,
        surface::a_dense_display_gets_a_pixel_for_each_of_its_own,
        surface::either_processor_draws_the_same_window,
        surface::a_missing_display_or_adapter_suggests_render,
        tools::the_loupe_magnifies_the_picture,
        tools::panels_come_and_go,
        tools::a_figure_tells_what_is_under_the_cursor,
        tools::the_comparison_and_the_screenshot_agree_with_render,
    ];
    let is_installed = |program| Command::new(program).arg("-help").output().is_ok();
    let can_run = std::env::var_os("RASTRUM_TEST_DRIVERS").is_some_and(|value| value == "software")
        || (cfg!(target_os = "linux")
            && ["Xvfb", "xdotool", "jwm"].into_iter().all(is_installed)
            && !rastrum::adapters().is_empty());
    let trials = tests.map(|(name, test)| {
        let run = move || {
            test();
            Ok(())
        };
        Trial::test(name, run).with_ignored_flag(!can_run)
    });
    libtest_mimic::run(&Arguments::from_args(), trials.into()).exit();
}
