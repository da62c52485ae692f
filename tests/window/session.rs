//! A viewer on a private X server, with a folder to work in.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rastrum::{Color, Image};
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_rastrum");
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
const SCREEN: [u32; 2] = [640, 480];

/// A child that ends with the test.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Session {
    viewer: Option<Process>,
    window: String,
    display: String,
    server: Process,
    folder: TempDir,
}

impl Drop for Session {
    /// A server that is asked to end, rather than killed, removes its socket.
    fn drop(&mut self) {
        self.viewer = None;
        let asked =
            Command::new("sh").args(["-c", &format!("kill {}", self.server.0.id())]).status();
        if asked.is_ok_and(|status| status.success()) {
            self.server.0.wait().ok();
        }
    }
}

impl Session {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let server = Command::new("Xvfb")
            .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor", "-screen", "0"])
            .arg(format!("{}x{}x24", SCREEN[0], SCREEN[1]))
            .arg("-fbdir")
            .arg(folder.path())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut server = Process(server.expect("Xvfb is needed"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next();
        let display = format!(":{}", number.expect("Xvfb did not start").unwrap());
        Self { viewer: None, window: String::new(), display, server, folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// A line for the shell, run on this display and in this folder, with `rastrum` on its path.
    pub fn shell(&self, line: &str) -> Command {
        let programs = Path::new(PROGRAM).parent().unwrap().display();
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(&self.folder);
        command.env("PATH", format!("{programs}:{}", std::env::var("PATH").unwrap()));
        command.env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", "1");
        command.env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        command
    }

    /// Runs a line that must succeed, and returns what it prints.
    pub fn run(&self, line: &str) -> String {
        let output = self.shell(line).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Starts the viewer and hides its overlay.
    pub fn view(&mut self, arguments: &str) {
        self.start(&format!("rastrum view {arguments}"));
        self.drive("key o");
    }

    pub fn start(&mut self, line: &str) {
        // Without xdotool, fail now rather than after waiting.
        self.run("xdotool version");
        let [out, err] = ["out", "err"].map(|name| File::create(self.path(name)).unwrap());
        let mut command = self.shell(&format!("exec env {line}"));
        self.viewer = Some(Process(command.stdout(out).stderr(err).spawn().unwrap()));
        self.window = self.wait("the window", |session| {
            let mut search = session.shell("xdotool search --onlyvisible --name rastrum");
            String::from_utf8(search.output().unwrap().stdout).ok()?.lines().next().map(From::from)
        });
        // With no window manager, the window is at the origin and nothing gives it the focus.
        self.drive("windowfocus --sync WINDOW");
    }

    /// Runs xdotool, with `WINDOW` for the viewer's.
    pub fn drive(&self, commands: &str) -> String {
        self.run(&format!("xdotool {}", commands.replace("WINDOW", &self.window)))
    }

    pub fn drag(&self, button: u32, [x, y]: [u32; 2], [to_x, to_y]: [u32; 2]) {
        self.drive(&format!(
            "mousemove {x} {y} mousedown {button} mousemove {to_x} {to_y} mouseup {button}"
        ));
    }

    pub fn wait<T>(&mut self, what: &str, mut found: impl FnMut(&Self) -> Option<T>) -> T {
        let started = Instant::now();
        loop {
            let ended = self.viewer.as_mut().and_then(|viewer| viewer.0.try_wait().unwrap());
            if let Some(found) = found(self) {
                return found;
            }
            if ended.is_some() || started.elapsed() > PATIENCE {
                self.folder.disable_cleanup(true);
                let screen = self.path("screen.png");
                self.capture(SCREEN).save(&screen).unwrap();
                panic!("waited in vain for {what}; see {screen:?}\n{}", self.read("err"));
            }
            std::thread::sleep(Duration::from_millis(30));
        }
    }

    pub fn wait_for_message(&mut self, text: &str) {
        self.wait(text, |session| session.read("err").contains(text).then_some(()));
    }

    /// Waits until the window shows `expected`, byte for byte.
    pub fn expect(&mut self, expected: &Image) {
        expected.save(self.path("expected.png")).unwrap();
        let size = [expected.width(), expected.height()];
        self.wait("expected.png", |session| (session.capture(size) == *expected).then_some(()));
    }

    /// Waits until the window shows what `render` draws with these arguments.
    pub fn expect_render(&mut self, arguments: &str) -> Image {
        self.expect_line(&format!("rastrum render {arguments} -o view.png"))
    }

    /// Waits until the window shows what the command that it prints draws.
    pub fn expect_printed(&mut self) -> Image {
        let line = self.printed();
        self.expect_line(&line)
    }

    fn expect_line(&mut self, line: &str) -> Image {
        self.run(&format!("{line} --backend reference"));
        let image = Image::open(self.path("view.png")).unwrap();
        self.expect(&image);
        image
    }

    pub fn printed(&mut self) -> String {
        let before = self.read("out").len();
        self.drive("key p");
        self.wait("the command", |session| {
            session.read("out")[before..].strip_suffix('\n').map(String::from)
        })
    }

    /// The screen's top left corner, from the XWD file that the server draws in.
    pub fn capture(&self, [width, height]: [u32; 2]) -> Image {
        let bytes = fs::read(self.path("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(bytes.as_chunks().0[index]);
        let (header, row_bytes, colors) = (field(0), field(12), field(19));
        let mut image = Image::new(width, height, Color::BLACK);
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let at = (header + 12 * colors + y * row_bytes + 4 * x) as usize;
            let [_, r, g, b] =
                u32::from_ne_bytes(*bytes[at..].first_chunk().unwrap()).to_be_bytes();
            image.set_pixel(x, y, Color::rgb(r, g, b));
        }
        image
    }

    /// The processor time that the viewer has used, in clock ticks.
    pub fn ticks(&self) -> u64 {
        let id = self.viewer.as_ref().unwrap().0.id();
        let status = fs::read_to_string(format!("/proc/{id}/stat")).unwrap();
        status.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum()
    }

    /// Presses Q, requires a clean exit, and returns the viewer's messages.
    pub fn quit(&mut self) -> String {
        self.drive("key q");
        self.end(0)
    }

    /// Waits for an exit with this status, and returns the viewer's messages.
    pub fn end(&mut self, expected: i32) -> String {
        let mut viewer = self.viewer.take().unwrap();
        let status = self.wait("the exit", |_| viewer.0.try_wait().unwrap());
        assert_eq!(status.code(), Some(expected), "{status}: {}", self.read("err"));
        self.read("err")
    }
}

/// A scene of 200 × 150 with one circle.
pub fn circle(radius: u32) -> String {
    format!(
        "size = [200, 150]\n[[shapes]]\ntype = 'circle'\ncenter = [60, 50]\nradius = {radius}\nfill = 'teal'\n"
    )
}
