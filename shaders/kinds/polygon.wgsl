// Polygons. Each has a word of `scratch` for every sample of its bounding box. Edges add their
// direction where they cross a row, and a running sum along the row is then the winding number.

#import common/grid
#import common/interpolate
#import common/primitive
#import shapes/layers
#import shapes/scratch
#import shapes/source

// Whether this dispatch sums rows, a primitive being a polygon, rather than scattering edges.
override SUMMING: bool = false;

// The most rows of an edge that one thread crosses.
const EDGE_ROWS = 64;

struct Polygon {
    // Its box in the tile.
    low: vec2<i32>,
    size: vec2<i32>,
    scratch_at: u32,
    id: u32,
    // The bits of the winding number that make a sample inside.
    rule: u32,
    padding: u32,
}

@group(3) @binding(1) var<storage, read> polygons: array<Polygon>;

fn polygon_of(number: u32) -> Polygon {
    return polygons[source.polygon_offset + number];
}

// The rows that an edge crosses: the first, and one past the last.
fn rows_of(side: Primitive, polygon: Polygon) -> vec2<i32> {
    let rows = vec2(first_from(min(side.a.xy, side.b.xy)).y, first_from(max(side.a.xy, side.b.xy)).y);
    return clamp(rows, polygon.low.yy, polygon.low.yy + polygon.size.y);
}

fn scatter(side: Primitive, polygon: Polygon, first: i32, end: i32) {
    let descends = side.a.y < side.b.y;
    let top = select(side.b.xy, side.a.xy, descends);
    let bottom = select(side.a.xy, side.b.xy, descends);
    for (var y = first; y < end; y++) {
        let place = vec2(first_from(vec2(crossing(top, bottom, center(vec2(y)).y))).x, y) - polygon.low;
        if place.x < polygon.size.x {
            let at = polygon.scratch_at + u32(place.y * polygon.size.x + place.x);
            atomicAdd(&scratch[at], select(0xffffffffu, 1u, descends));
        }
    }
}

fn sum_row(polygon: Polygon, row: i32) {
    var winding = 0u;
    for (var column = 0; column < polygon.size.x; column++) {
        let at = polygon.scratch_at + u32(row * polygon.size.x + column);
        let change = atomicLoad(&scratch[at]);
        if change != 0u {
            atomicStore(&scratch[at], 0u);
        }
        winding += change;
        if (winding & polygon.rule) != 0u {
            plot(polygon.low + vec2(column, row), 0u, source.ids_before + polygon.id);
        }
    }
}

fn draw_or_split(index: u32) -> u32 {
    if SUMMING {
        return u32(polygon_of(index).size.y);
    }
    let side = fetch(index);
    let polygon = polygon_of(side.id - 1u - source.ids_before);
    let rows = rows_of(side, polygon);
    if rows.y - rows.x <= EDGE_ROWS {
        scatter(side, polygon, rows.x, rows.y);
        return 0u;
    }
    return parts(rows.y - rows.x, EDGE_ROWS);
}

fn draw_piece(index: u32, number: u32, total: u32) {
    if SUMMING {
        sum_row(polygon_of(index), i32(number));
    } else {
        let side = fetch(index);
        let polygon = polygon_of(side.id - 1u - source.ids_before);
        let rows = rows_of(side, polygon);
        let first = rows.x + i32(number) * EDGE_ROWS;
        scatter(side, polygon, first, min(first + EDGE_ROWS, rows.y));
    }
}
