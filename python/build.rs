//! Lets plain Cargo link the module on macOS too, as `scripts/test-python` has it do.

fn main() {
    pyo3_build_config::add_extension_module_link_args();
}
