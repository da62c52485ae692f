//! A GPU that is lost, and one that is slow.

use crate::mock;
use crate::session::Session;

const CUBE: &str = "builtin:cube --size 160x120";

/// Starts the viewer on the mock driver, and hides its overlay.
fn view(session: &mut Session, settings: &str, flags: &str) {
    let environment = mock::install(&session.path(""));
    let mock = environment.map(|(name, value)| format!("{name}='{}'", value.display())).join(" ");
    session.start(&format!("{mock} {settings} rastrum view {CUBE} {flags}"));
}

pub fn it_carries_on_when_the_device_is_lost() {
    let mut session = Session::new();
    view(&mut session, "MOCK_HARDWARE=1 MOCK_LOSE_AT=lost", "");
    session.drive("key o");
    session.expect_render(CUBE);
    let plain = session.capture([160, 120]);
    session.write("lost", "");
    session.drive("key m");
    session.wait_for_message("the CPU takes over");
    session.expect_render(&format!("{CUBE} --mode flat"));
    session.drag(1, [100, 50], [90, 60]);
    assert_ne!(session.expect_printed(), plain);
    session.drive("windowsize --sync WINDOW 200 90");
    session.expect_printed();
    assert!(session.quit().contains("on cpu"));
}

pub fn it_carries_on_from_a_loss_at_any_call() {
    let mut session = Session::new();
    for call in
        ["wait:1", "submit:1", "submit:2", "pipeline:1", "swapchain:1", "acquire:1", "present:1"]
    {
        view(&mut session, &format!("MOCK_HARDWARE=1 MOCK_FAIL={call}:-4"), "");
        session.wait_for_message("the CPU takes over");
        session.drive("key o");
        session.expect_render(CUBE);
        assert!(!session.quit().contains("panicked"), "{call}");
    }
}

pub fn the_gpu_alone_ends_with_status_3() {
    let mut session = Session::new();
    view(&mut session, "MOCK_LOSE_AT=lost", "--backend gpu");
    session.drive("key o");
    session.expect_render(CUBE);
    session.write("lost", "");
    session.drive("key m");
    assert!(session.end(3).contains("error: the GPU"));
}

pub fn a_frame_that_takes_minutes_leaves_the_window_alive() {
    let mut session = Session::new();
    let corners = |z| format!("v -9 -9 {z}\nv 9 -9 {z}\nv 0 9 {z}\nf -3 -2 -1\n");
    session.write("stack.obj", &String::from_iter((0..100_000).map(corners)));
    session.start(
        "rastrum view stack.obj --up z --view top --view-height 1 --size 640x480 --backend gpu",
    );
    // Only an open document has a command, and by then its first frame has begun.
    session.wait("the document", |session| {
        session.drive("key p");
        session.read("out").contains("rastrum render").then_some(())
    });
    for _ in 0..2 {
        let before = session.capture([640, 480]);
        session.drive("key h");
        session.wait("the help", |session| (session.capture([640, 480]) != before).then_some(()));
    }
    session.quit();
}
