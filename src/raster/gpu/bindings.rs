//! The bind groups. A kernel has only those that it uses, so each stage has bindings to spare.

use wgpu::{BindingResource, BindingType, BufferBindingType, TextureFormat};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Group {
    // Group 0.
    Params,
    // Group 1: parts of the workspace. Each has the queue, which counts finished workgroups.
    Samples,
    Coverage,
    Assembly,
    InstanceAssembly,
    Coarse,
    Scan,
    // Group 2: geometry.
    MeshLists,
    /// A chunk's clusters, with its lists and without.
    ClusterLists,
    ClusterBoxes,
    Assembled,
    ShapeLists,
    Paints,
    Strips,
    Cells,
    /// The two textures of the depth maps: one to read, and one to write.
    ToMaps,
    FromMaps,
    // Group 3.
    Materials,
    Matrices,
    /// One buffer twice, so that a kernel can see two kinds of record in it.
    Tables,
    /// A chunk's clusters again, for a kernel whose group 2 is taken.
    ClusterTriangles,
    /// The texture of large triangles' set-ups, to write and to read.
    ToSetups,
    FromSetups,
    Framebuffer,
}

const GROUPS: [Group; 24] = {
    use Group::*;
    [
        Params,
        Samples,
        Coverage,
        Assembly,
        InstanceAssembly,
        Coarse,
        Scan,
        MeshLists,
        ClusterLists,
        ClusterBoxes,
        Assembled,
        ShapeLists,
        Paints,
        Strips,
        Cells,
        ToMaps,
        FromMaps,
        Materials,
        Matrices,
        Tables,
        ClusterTriangles,
        ToSetups,
        FromSetups,
        Framebuffer,
    ]
};

impl Group {
    /// Each binding's number and type.
    pub fn bindings(self) -> Vec<(u32, BindingType)> {
        let buffer = |ty, has_dynamic_offset| BindingType::Buffer {
            ty,
            has_dynamic_offset,
            min_binding_size: None,
        };
        let [read, write] =
            [true, false].map(|read_only| buffer(BufferBindingType::Storage { read_only }, false));
        let view_dimension = wgpu::TextureViewDimension::D2;
        let sample_type = wgpu::TextureSampleType::Uint;
        let [texture, pages] =
            [view_dimension, wgpu::TextureViewDimension::D2Array].map(|view_dimension| {
                BindingType::Texture { sample_type, view_dimension, multisampled: false }
            });
        let access = wgpu::StorageTextureAccess::WriteOnly;
        let stored = |format| BindingType::StorageTexture { access, format, view_dimension };

        let [queue, planes, scratch, outcodes, workgroups, coarse] =
            [0, 1, 2, 3, 4, 6].map(|at| (at, write));
        let texels = stored(TextureFormat::Rgba32Uint);
        let in_order = |types: &[BindingType]| (0..).zip(types.iter().copied()).collect();
        match self {
            Self::Params => vec![(0, buffer(BufferBindingType::Uniform, true))],
            Self::Samples => vec![queue, planes],
            Self::Coverage => vec![queue, planes, scratch],
            Self::Assembly => vec![queue, outcodes, (5, texels)],
            Self::InstanceAssembly => vec![queue, (5, texels)],
            Self::Coarse => vec![queue, planes, scratch, coarse],
            Self::Scan => vec![queue, scratch, workgroups, coarse],
            Self::MeshLists => in_order(&[read; 4]),
            Self::ClusterLists => in_order(&[read, read, read, read, texture]),
            Self::ClusterBoxes => vec![(4, texture)],
            Self::ClusterTriangles | Self::FromSetups => in_order(&[texture]),
            Self::ToSetups => in_order(&[texels]),
            Self::Assembled => in_order(&[texture; 2]),
            Self::ToMaps | Self::FromMaps => {
                vec![(1, texture), (2, stored(TextureFormat::R32Uint))]
            }
            Self::Materials => vec![(1, pages), (2, pages)],
            Self::ShapeLists | Self::Tables => in_order(&[read; 2]),
            Self::Paints => in_order(&[texture, read, read]),
            Self::Cells => in_order(&[pages, pages, pages]),
            Self::Strips | Self::Matrices => in_order(&[read]),
            Self::Framebuffer => in_order(&[stored(TextureFormat::Rgba8Unorm)]),
        }
    }
}

/// Each group's layout on one device, with its label and its bindings' numbers.
pub(super) struct Layouts([(wgpu::BindGroupLayout, String, Vec<u32>); GROUPS.len()]);

impl Layouts {
    pub fn new(device: &wgpu::Device) -> Self {
        debug_assert!(GROUPS.iter().enumerate().all(|(index, &group)| group as usize == index));
        Self(GROUPS.map(|group| {
            let visibility = wgpu::ShaderStages::COMPUTE;
            let entry =
                |(binding, ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
            let entries = Vec::from_iter(group.bindings().into_iter().map(entry));
            let label = format!("rastrum {group:?}");
            let descriptor =
                wgpu::BindGroupLayoutDescriptor { label: Some(&label), entries: &entries };
            let layout = device.create_bind_group_layout(&descriptor);
            (layout, label, entries.iter().map(|entry| entry.binding).collect())
        }))
    }

    pub fn get(&self, group: Group) -> &wgpu::BindGroupLayout {
        &self.0[group as usize].0
    }

    /// `resources` are in the order of [`Group::bindings`].
    pub fn bind(
        &self,
        device: &wgpu::Device,
        group: Group,
        resources: &[BindingResource<'_>],
    ) -> wgpu::BindGroup {
        let (layout, label, numbers) = &self.0[group as usize];
        let entry = |(&binding, resource)| wgpu::BindGroupEntry { binding, resource };
        let entries = &Vec::from_iter(numbers.iter().zip(resources.iter().cloned()).map(entry));
        device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some(label), layout, entries })
    }
}
