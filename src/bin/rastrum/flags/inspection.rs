//! The flags that take meshes apart and lay them out.

use clap::Args;
use rastrum::{Hidden, Inspection, Section, View};

use crate::flags::values::{self, one_of};

#[derive(Args, Clone, Default)]
pub struct InspectionOptions {
    /// Draw only this part: its name, a file's stem, or # and its index. Give it again for another
    #[arg(long, value_name = "NAME")]
    pub part: Vec<String>,
    /// Leave this part out, likewise
    #[arg(long, value_name = "NAME")]
    pub hide: Vec<String>,
    /// Move each part out from the centre, by this many times its offset
    #[arg(long, value_name = "FACTOR", value_parser = values::number)]
    explode: Option<f64>,
    /// Cut away all past a plane, and cap the cut: z=1.5, -y=0, or NX,NY,NZ,D for n·p > D
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true)]
    pub section: Option<Section>,
    /// What --mode drawing makes of hidden edges [default: dashed]
    #[arg(long, value_name = "STYLE", ignore_case = true, value_parser = one_of(Hidden::ALL, Hidden::name))]
    hidden: Option<Hidden>,
    /// Lay views out on one sheet, at one scale, such as front,top,right,iso
    #[arg(long, value_delimiter = ',', ignore_case = true, value_parser = one_of(View::ALL, View::name))]
    views: Vec<View>,
    /// Put them in first-angle order, and not third
    #[arg(long)]
    first_angle: bool,
    /// Give them the overall dimensions
    #[arg(long)]
    dimensions: bool,
    /// Draw the distance between two points. Give it again for another
    #[arg(long, value_name = "X,Y,Z,X,Y,Z", value_parser = pair, allow_hyphen_values = true)]
    pub measure: Vec<[[f64; 3]; 2]>,
}

impl InspectionOptions {
    pub fn get(&self) -> Inspection {
        let mut all = Inspection::default();
        (all.parts, all.hide, all.views) =
            (self.part.clone(), self.hide.clone(), self.views.clone());
        (all.explode, all.section, all.hidden) = (self.explode, self.section, self.hidden);
        (all.first_angle, all.dimensions) = (self.first_angle, self.dimensions);
        all
    }
}

fn pair(text: &str) -> Result<[[f64; 3]; 2], String> {
    values::numbers(text).map(|[a, b, c, x, y, z]| [[a, b, c], [x, y, z]])
}
