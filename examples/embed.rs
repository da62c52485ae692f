//! Draws on a device, an encoder and a texture that belong to another wgpu program.

use std::error::Error;

use rastrum::{Backend, Mesh, Renderer, Scene, Shape, wgpu};

/// A row of this many pixels is a multiple of 256 bytes, as a copy to a buffer needs.
const SIDE: u32 = 256;

fn main() -> Result<(), Box<dyn Error>> {
    // The program's own device, with no feature or limit beyond the defaults.
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("the program's texture"),
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::COPY_SRC,
        size: wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        texture_binding_view_dimension: None,
        view_formats: &[],
    });

    let mut scene = Scene::new(SIDE, SIDE);
    scene.add(Shape::mesh(Mesh::open("builtin:teapot")?.value));
    let renderer = Renderer::from_device(&device, &queue)?;
    let mut prepared = renderer.prepare(&scene)?;

    for (frame, camera) in scene.turntable(4)?.enumerate() {
        let before = renderer.uploaded_bytes();
        let mut encoder = device.create_command_encoder(&Default::default());
        prepared.set_camera(&camera)?;
        prepared.record(&mut encoder, &texture)?;
        // The program's own passes would go here, and could read the texture.
        queue.submit([encoder.finish()]);
        println!("frame {frame} uploaded {} bytes", renderer.uploaded_bytes() - before);
        scene.camera = camera;
    }
    // Some drivers drop work and report success.
    prepared.check_recorded()?;

    let on_cpu = Renderer::new(Backend::Cpu)?.render(&scene)?;
    assert!(read_back(&device, &queue, &texture)? == on_cpu.as_bytes());
    println!("the texture holds the same bytes as the CPU draws");
    Ok(())
}

fn read_back(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    texture: &wgpu::Texture,
) -> Result<Vec<u8>, Box<dyn Error>> {
    let buffer = &device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: (4 * SIDE * SIDE).into(),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout =
        wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIDE), ..Default::default() };
    let mut encoder = device.create_command_encoder(&Default::default());
    let destination = wgpu::TexelCopyBufferInfo { buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    queue.submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., drop);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    Ok(buffer.get_mapped_range(..)?.to_vec())
}
