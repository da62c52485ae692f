//! Answering the keys and the mouse.

use std::time::Instant;

use rastrum::Result;
use rastrum::glam::DVec2;
use winit::event::{MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::ActiveEventLoop;
use winit::window::Fullscreen;

use super::Viewer;
use crate::terminal;
use crate::viewer::keys::{self, Action};
use crate::viewer::open_scene::{Pick, Pose};
use crate::viewer::pointer::{Press, Tool};
use crate::viewer::render_thread::Message;
use crate::viewer::{Event, camera, command, files};

/// How much a notch of the wheel magnifies, and how far a touchpad scrolls for as much.
const NOTCH: f64 = 1.2;
const NOTCH_PIXELS: f64 = 50.0;

impl Viewer {
    /// Takes an event that came at `time`.
    pub(super) fn input(
        &mut self,
        event_loop: &ActiveEventLoop,
        event: WindowEvent,
        time: Instant,
    ) -> Result<()> {
        let action = match &event {
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. }
                if event.state.is_pressed() && !event.repeat =>
            {
                keys::action(event)
            }
            _ => None,
        };
        if let Some((_, waiting)) =
            self.picking.as_mut().filter(|_| !matches!(action, Some(Action::Quit)))
        {
            waiting.push((event, time));
            return Ok(());
        }
        match event {
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::MouseInput { state, button, .. } if state.is_pressed() => {
                self.press(button, time)
            }
            WindowEvent::MouseInput { .. } => {
                self.state.release();
                self.screen.window.request_redraw();
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.state.move_cursor(DVec2::new(position.x, position.y));
                if self.state.shows.loupe || self.state.shows_readings() {
                    self.screen.window.request_redraw();
                }
            }
            WindowEvent::MouseWheel { delta, .. } => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines.into(),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / NOTCH_PIXELS,
                };
                self.state.zoom(libm::pow(NOTCH, notches));
            }
            WindowEvent::PinchGesture { delta, .. } if delta.is_finite() => {
                self.state.zoom(libm::exp(delta))
            }
            _ => action.into_iter().try_for_each(|action| self.act(event_loop, action))?,
        }
        Ok(())
    }

    fn press(&mut self, button: MouseButton, time: Instant) {
        let tool = match button {
            MouseButton::Left if self.modifiers.control_key() && self.state.spatial().is_some() => {
                Tool::Slide
            }
            MouseButton::Left if !self.modifiers.shift_key() && self.state.turns() => Tool::Orbit,
            _ => Tool::Pan,
        };
        self.state.press = self.state.cursor.map(|at| Press::new(tool, at, time));
        if tool == Tool::Orbit {
            self.pick(false);
        }
    }

    fn pick(&mut self, hides: bool) {
        if let Some((request, pixel)) = self.state.request().zip(self.state.cursor_pixel()) {
            self.picking = Some((hides, Vec::new()));
            self.message(Message::Pick(request.into(), pixel));
        }
    }

    pub(super) fn picked(&mut self, event_loop: &ActiveEventLoop, pick: Pick) -> Result<()> {
        let (hides, waiting) = self.picking.take().unwrap_or_default();
        match &mut self.state.press {
            _ if hides => self.state.hide(pick.spot),
            press => {
                press.as_mut().into_iter().zip([pick]).for_each(|(press, pick)| press.pick = pick)
            }
        }
        waiting.into_iter().try_for_each(|(event, time)| self.input(event_loop, event, time))
    }

    /// If they are shown and not known, on a new thread.
    pub(super) fn find_facts(&mut self) {
        let (state, events) = (&mut self.state, self.events.clone());
        if let Some(document) =
            state.document.as_ref().filter(|_| state.shows.facts && state.facts.is_none())
        {
            let (ticket, inputs, options) =
                (document.ticket, document.inputs.clone(), state.options.clone());
            std::thread::spawn(move || {
                events.send(Event::Facts(ticket, files::facts(&inputs, &options)))
            });
            state.facts = Some(vec![["reading…".into(), String::new()]]);
        }
    }

    fn act(&mut self, event_loop: &ActiveEventLoop, action: Action) -> Result<()> {
        let state = &mut self.state;
        let home = state.document.as_ref().map_or(state.camera, |document| document.home);
        state.notice = None;
        match action {
            Action::Mode
            | Action::Look
            | Action::Edges
            | Action::Grid
            | Action::Axes
            | Action::Section
            | Action::Hide
            | Action::View(_)
            | Action::Orthographic
            | Action::Spin
                if state.spatial().is_none() =>
            {
                state.notice = Some("that key is for meshes".into());
            }
            Action::View(_) | Action::Orthographic | Action::Spin if !state.turns() => {
                state.notice = Some("a sheet of views does not turn".into());
            }
            Action::View(view) => state.camera = camera::standard(home, view, &state.camera),
            Action::Orthographic => {
                let was = camera::is_orthographic(&state.camera);
                camera::set_orthographic(&mut state.camera, !was);
            }
            Action::Reset => state.camera = home,
            Action::Mode => state.next_mode(),
            Action::AntiAliasing => state.next_anti_aliasing(),
            Action::Look => {
                state.next_look();
                // The look decides which of several meshes get colours of their own.
                if state.wanted.len() > 1 {
                    self.reload();
                }
            }
            Action::Edges => state.next_edges(),
            Action::Grid => state.toggle_scenery(true),
            Action::Axes => state.toggle_scenery(false),
            Action::Section => state.next_section(),
            Action::Hide => self.pick(true),
            Action::ShowAll => state.options.inspection.hide.clear(),
            Action::Facts => {
                state.shows.facts ^= true;
                self.find_facts();
            }
            Action::FullScreen => {
                let window = &self.screen.window;
                window.set_fullscreen(
                    window.fullscreen().is_none().then_some(Fullscreen::Borderless(None)),
                );
            }
            Action::Spin if state.spin.is_some() => state.spin = None,
            Action::Spin => state.start_spin(),
            Action::Previous => self.step(false),
            Action::Next => self.step(true),
            Action::Reload => self.reload(),
            Action::Screenshot => {
                if let Some((request, open)) = state.request().zip(state.document.as_ref()) {
                    let message = Message::Save(request.into(), open.inputs[0].clone());
                    self.message(message);
                }
            }
            Action::Command => self.print_command()?,
            Action::Loupe => state.shows.loupe ^= true,
            Action::Compare => state.shows.comparison ^= true,
            Action::Matrix => state.shows.matrix ^= true,
            Action::Overlay => state.shows.status ^= true,
            Action::Help => state.shows.help ^= true,
            Action::Quit => event_loop.exit(),
        }
        self.screen.window.request_redraw();
        Ok(())
    }

    fn print_command(&mut self) -> Result<()> {
        let (camera, state) = (self.state.fitted_camera(), &mut self.state);
        let (Some(request), Some(document)) = (state.request(), &state.document) else {
            return Ok(());
        };
        state.notice = Some("the render command is in the terminal".into());
        let pose = Pose { camera, ..request.pose };
        terminal::print(command::render_command(document, &pose, state.turns()))
    }
}
