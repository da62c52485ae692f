//! The flags that choose a back end.

use clap::Args;
use rastrum::{Backend, Renderer, Result};

use crate::values::one_of;

#[derive(Args)]
#[command(next_help_heading = "Back end")]
pub struct BackendOptions {
    /// What draws: `auto` takes a hardware GPU, else the CPU; `gpu` takes any adapter
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = one_of(Backend::ALL, Backend::name))]
    pub backend: Backend,
}

impl BackendOptions {
    pub fn open(&self) -> Result<Renderer> {
        Renderer::new(self.backend)
    }
}

/// The back end in words, such as `cpu`.
pub fn describe(renderer: &Renderer) -> String {
    renderer.backend().to_string()
}
