//! Lighting a surface by the environment, and the tone curve.
//!
//! Unit vectors and cosines are in 16,384ths, colours in 65,536ths, and other shares in 4096ths.

use crate::plan::meshes::studio::{LAMPS, LOBES, Lights};
use crate::raster::rules::Point;

const UNIT: i32 = 1 << 14;
/// What paint and plastic reflect, head on: 4%.
const REFLECTANCE: u32 = 164;
/// No real surface is blacker, and one that was would show no shape.
const DARKEST: u32 = 2000;

/// A material at one pixel.
pub(super) struct Surface {
    pub color: [u32; 3],
    pub normal: [i32; 3],
    /// These two are in 255ths.
    pub metallic: u32,
    pub roughness: u32,
    /// The share of the light that nothing blocks, in 65,536ths.
    pub openness: u32,
    pub emissive: [u32; 3],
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

/// Rounded down. A double holds the root well enough for that.
#[inline(always)]
pub(super) fn square_root(value: i32) -> i32 {
    f64::from(value).sqrt() as i32
}

/// Zero stays zero.
#[inline(always)]
pub(super) fn normalized(vector: [i32; 3]) -> [i32; 3] {
    let room = (vector[0].abs() | vector[1].abs() | vector[2].abs() | 1).leading_zeros() - 1;
    let vector = each(|at| (vector[at] << room) >> 17);
    let inverse = (1 << 30) / square_root(dot(&vector, vector)).max(1 << 13);
    each(|at| (vector[at] * inverse) >> 16)
}

impl Surface {
    /// The light that leaves it toward the eye, which may be far above white.
    #[inline(always)]
    pub fn lit(&self, lights: &Lights, point: Point, depth: u32) -> [u32; 3] {
        let ([x, y, z, shift], normal) = (lights.eye, self.normal);
        let eye = normalized([x - (point[0] as i32 >> shift), (point[1] as i32 >> shift) - y, z]);
        let facing = (dot(&normal, eye) >> 14).clamp(0, UNIT);
        let mirrored = each(|at| ((facing * normal[at]) >> 13) - eye[at]);

        let (strengths, lobes) = (lights.strengths.as_flattened(), &LOBES[self.roughness as usize]);
        let (mut diffuse, mut specular) = (strengths[LAMPS], strengths[LAMPS]);
        for ((lamp, strength), &[start, rise, rate, gain]) in
            lights.lamps.iter().zip(strengths).zip(lobes)
        {
            diffuse += (((dot(lamp, normal) >> 14) + lamp[3]).max(0) * strength) >> 14;
            let step = (((dot(lamp, mirrored) >> 14) - start).clamp(0, rise) * rate) >> 16;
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
            + ((u64::from(depth.saturating_sub(first).min(span)) * u64::from(rate)) >> 32) as u32;
        let (exposure, metal) = ((cue * self.openness) >> 16, self.metallic + (self.metallic >> 7));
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
pub(super) fn toned(light: [u32; 3]) -> [u32; 3] {
    const KNEE: u32 = 49_807;
    const HEADROOM: u32 = 65_536 - KNEE;
    let least = light[0].min(light[1]).min(light[2]).min(5243);
    let light = each(|at| light[at] - (least - ((25 * least * least) >> 18)));
    let peak = light[0].max(light[1]).max(light[2]);
    if peak <= KNEE {
        return light;
    }
    let bent = 65_536 - HEADROOM * HEADROOM / (peak + HEADROOM - KNEE);
    let scale = (bent << 14) / peak;
    let kept = (1 << 30) / (65_536 + ((peak.saturating_sub(bent) * 77) >> 9));
    each(|at| (((light[at] * scale) >> 14) * kept + bent * (16_384 - kept)) >> 14)
}
