//! The stack of layers over some part of the picture. A group gets a layer there only once it has a
//! fill there, so it costs its own area.

use crate::plan::coverage::{Group, Role};

/// What a back end is to do to its stack.
pub(crate) enum LayerStep {
    /// Add a transparent layer.
    Push,
    /// Take the top layer off, and apply it to the one below, or else drop it.
    Pop(Option<Role>),
}

#[derive(Clone, Default)]
pub(crate) struct Nesting {
    /// The groups that have layers, outermost first, each with how many of its masks are still to come.
    open: Vec<(u32, u32)>,
}

impl Nesting {
    /// How many layers there are over the picture.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Makes the top layer that of `group`, unless its fills would be lost in any case. Group 0
    /// ends all others.
    #[inline(always)]
    pub fn enter(&mut self, groups: &[Group], group: u32, step: impl FnMut(LayerStep)) -> bool {
        self.top() == group || self.change(groups, group, step)
    }

    #[inline(always)]
    fn top(&self) -> u32 {
        self.open.last().map_or(0, |&(group, _)| group)
    }

    #[inline(always)]
    fn change(&mut self, groups: &[Group], group: u32, mut step: impl FnMut(LayerStep)) -> bool {
        let is_past = |(open, _): &mut (u32, u32)| !groups[*open as usize].members.contains(&group);
        while let Some((ended, masks)) = self.open.pop_if(is_past) {
            let role = Some(groups[ended as usize].role).filter(|_| masks == 0);
            if let (Some(Role::Mask(_)), Some((_, masks))) = (role, self.open.last_mut()) {
                *masks -= 1;
            }
            step(LayerStep::Pop(role));
        }
        let (top, depth, mut next) = (self.top(), self.open.len(), group);
        while next != top {
            let Group { parent, role, masks, .. } = groups[next as usize];
            if matches!(role, Role::Mask(_)) && parent != top {
                // There is nothing here for it to mask.
                self.open.truncate(depth);
                return false;
            }
            self.open.push((next, masks));
            next = parent;
        }
        self.open[depth..].reverse();
        (depth..self.open.len()).for_each(|_| step(LayerStep::Push));
        true
    }
}
