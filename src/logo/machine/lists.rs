//! Running lists as instructions, and going through them with `foreach`.

use super::{Error, Limit, Loop, Machine, Program, Result, Usage, Value};

/// The steps that compiling a byte of a list counts for. They bound the memory of its code too.
const COMPILING_STEPS: u64 = 32;

impl Machine {
    /// Jumps to the code of the list on top, which may still have to be compiled.
    pub(super) fn run_list(&mut self, program: &Program, usage: Usage) -> Result<()> {
        let mut source = String::new();
        match self.pop()? {
            list @ Value::List(_) => list.write_source(&mut source),
            // As a template, a word names a procedure that takes the members.
            word => {
                let slots = (1..=usage.slots.unwrap_or(0)).map(|slot| format!(" ?{slot}"));
                source = format!("[{word}{} ]", slots.collect::<String>());
            }
        }
        let (limits, depth) = (&self.world.limits, self.runs.len() as u64 + 1);
        limits.check(Limit::LogoCalls, depth, "a list is run again before it ends")?;
        self.runs.push(self.next);
        self.world.steps += source.len() as u64;
        self.next = *self.compiled.entry((source, self.next)).or_insert_with_key(|(source, _)| {
            self.world.steps += 200 + COMPILING_STEPS * source.len() as u64;
            self.uncompiled = Some((source.clone(), usage));
            program.code.len()
        });
        self.world.limits.check(Limit::LogoSteps, self.world.steps, "the program runs on")
    }

    pub(super) fn start_foreach(&mut self, count: usize) -> Result<()> {
        let lists = self.stack.split_off(self.stack.len() - count);
        self.world.steps += 96 + lists.iter().map(Value::size).sum::<usize>() as u64;
        let rounds = self.world.count(&lists[0]);
        if let Some(other) = lists.iter().find(|list| self.world.count(list) != rounds) {
            return Err(other.expected(&format!("{rounds} members, as in the first list")));
        }
        let (members, foreach) = (Some((lists, self.hidden.len())), Some(self.loops.len()));
        self.loops.push(Loop { members, foreach, ..self.new_loop(rounds as f64) });
        Ok(())
    }

    pub(super) fn innermost_foreach(&self) -> Option<&Loop> {
        self.loops.get(self.loops.last()?.foreach?)
    }

    pub(super) fn slot(&mut self, is_rest: bool) -> Result<()> {
        let number = self.number()?;
        let Some(&Loop { members: Some((ref lists, _)), round, .. }) = self.innermost_foreach()
        else {
            return Err(Error::input("`?` has a value only while `foreach` runs"));
        };
        let index = (number as usize).checked_sub(1).filter(|_| number.fract() == 0.0);
        let list = index.and_then(|index| lists.get(index)).cloned();
        let list = list.ok_or_else(|| Error::input(format!("`foreach` has no list {number}")))?;
        if let Value::Word(word) = &list {
            self.world.steps += word.len() as u64;
        }
        let value = match (&list, is_rest) {
            (_, false) => self.world.item(&list, round)?,
            (Value::List(list), true) => self.world.list(list.items[round as usize..].into())?,
            (word, true) => self.world.word(word.text().chars().skip(round as usize).collect()),
        };
        self.stack.push(value);
        Ok(())
    }
}
