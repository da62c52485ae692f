//! Lighting a surface by the environment, and the tone curve.
//!
//! Unit vectors and cosines are in 16,384ths, colours in 65,536ths, and other shares in 4096ths.

use crate::plan::meshes::studio::{LAMPS, Lights, Lobes};
use crate::raster::rules::arithmetic::Arithmetic;

const UNIT: i32 = 1 << 14;
/// What paint and plastic reflect, head on: 4%.
const REFLECTANCE: u32 = 164;
/// No real surface is blacker, and one that was would show no shape.
const DARKEST: u32 = 2000;

/// A material at one pixel.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Surface {
    pub(super) point: [i32; 2],
    pub(super) depth: u32,
    pub(super) color: [u32; 3],
    /// Of any length.
    pub(super) normal: [i32; 3],
    /// −1 if its back is seen, and else 1.
    pub(super) side: i32,
    /// These two are in 255ths.
    pub(super) metallic: u32,
    pub roughness: u32,
    /// The share of the light that its occlusion map lets through, in 256ths.
    pub(super) openness: u32,
    /// The texels of ambient occlusion round it.
    pub(super) occlusion: [u32; 4],
    pub(super) emissive: [u32; 3],
}

#[inline(always)]
fn dot(a: &[i32], b: [i32; 3]) -> i32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn each<T>(value: impl Fn(usize) -> T) -> [T; 3] {
    [value(0), value(1), value(2)]
}

#[inline(always)]
pub(super) fn cross(a: [i32; 3], b: [i32; 3]) -> [i32; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// Zero stays zero.
#[inline(always)]
pub(super) fn normalized<A: Arithmetic>(vector: [i32; 3]) -> [i32; 3] {
    let room = (vector[0].abs() | vector[1].abs() | vector[2].abs() | 1).leading_zeros() - 1;
    let vector = each(|at| (vector[at] << room) >> 17);
    let inverse = A::quotient(1 << 30, A::square_root(dot(&vector, vector)).max(1 << 13));
    each(|at| (vector[at] * inverse) >> 16)
}

impl Surface {
    /// The light that leaves it toward the eye, which may be far above white. `lobes` are those of
    /// its roughness, and `darkness` is its ambient occlusion.
    #[inline(always)]
    pub(super) fn lit<A: Arithmetic>(
        &self,
        lights: &Lights,
        lobes: &Lobes,
        darkness: u32,
    ) -> [u32; 3] {
        let ([x, y, z, shift], point, unit) =
            (lights.eye, self.point, normalized::<A>(self.normal));
        let normal = each(|at| unit[at] * self.side);
        let eye = normalized::<A>([x - (point[0] >> shift), (point[1] >> shift) - y, z]);
        let facing = (dot(&normal, eye) >> 14).clamp(0, UNIT);
        let mirrored = each(|at| ((facing * normal[at]) >> 13) - eye[at]);

        let strengths = lights.strengths.as_flattened();
        let (mut diffuse, mut specular) = (strengths[LAMPS], strengths[LAMPS]);
        for index in 0..LAMPS {
            let (lamp, strength, [start, rise, rate, gain]) =
                (&lights.lamps[index], strengths[index], lobes[index]);
            diffuse += (((dot(lamp, normal) >> 14) + lamp[3]).max(0) * strength) >> 14;
            let step = (((dot(lamp, mirrored) >> 14) - start).max(0).min(rise) * rate) >> 16;
            specular += (((((step * step) >> 12) * (3 * 4096 - 2 * step)) >> 12) * gain) >> 10;
        }
        let (diffuse, specular) = (diffuse as u32, specular as u32);

        // Schlick's Fresnel term, which a rough surface has less of.
        let grazing = (UNIT - facing) as u32 >> 2;
        let square = (grazing * grazing) >> 12;
        let fresnel = (((square * square) >> 12) * grazing) >> 12;
        let gloss = (255 - self.roughness).pow(2);
        let coat = REFLECTANCE + (((gloss >> 4).saturating_sub(REFLECTANCE) * fresnel) >> 12);
        let (matte, sheen) = ((diffuse * (4096 - coat)) >> 12, (specular * coat) >> 8);

        let [first, span, least, rate] = lights.cue;
        let cue = least
            + ((u64::from(self.depth.saturating_sub(first).min(span)) * u64::from(rate)) >> 32)
                as u32;
        let (exposure, metal) =
            ((cue * (256 - darkness) * self.openness) >> 16, self.metallic + (self.metallic >> 7));
        let lift = DARKEST.saturating_sub(self.color[0].max(self.color[1]).max(self.color[2]));
        each(|at| {
            let color = self.color[at] + lift;
            let painted = ((color * matte) >> 12) + sheen;
            let bare = ((color + ((gloss.saturating_sub(color) * fresnel) >> 12)) * specular) >> 12;
            ((((painted * (256 - metal) + bare * metal) >> 8) * exposure) >> 10) + self.emissive[at]
        })
    }
}

/// Khronos's PBR Neutral curve. It takes off the sheen that every surface has, so that a base colour
/// shows as itself, and bends only what is brighter than 0.76 toward white.
#[inline(always)]
pub(super) fn toned<A: Arithmetic>(light: [u32; 3]) -> [u32; 3] {
    const KNEE: u32 = 49_807;
    const HEADROOM: u32 = 65_536 - KNEE;
    let least = light[0].min(light[1]).min(light[2]).min(5243);
    let light = each(|at| light[at] - (least - ((25 * least * least) >> 18)));
    let peak = light[0].max(light[1]).max(light[2]).max(KNEE);
    let quotient =
        |dividend: u32, divisor: u32| A::quotient(dividend as i32, divisor as i32) as u32;
    let bent = 65_536 - quotient(HEADROOM * HEADROOM, peak + HEADROOM - KNEE);
    let scale = quotient(bent << 14, peak);
    let kept = quotient(1 << 30, 65_536 + ((peak.saturating_sub(bent) * 77) >> 9));
    // At the knee these three leave the light as it is.
    each(|at| (((light[at] * scale) >> 14) * kept + bent * (16_384 - kept)) >> 14)
}
