//! Compiles a tree into instructions for the backtracker.

use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, Look};

use crate::matcher::Rules;
use crate::regex::classes;
use crate::regex::tree::{Count, Node};

pub enum Instruction {
    /// A byte that is no character.
    Stray(u8),
    Set(Arc<ClassUnicode>),
    Look(Look),
    /// Records the offset in a slot. A group has two slots, for its start and its end.
    Save(usize),
    /// Matches again the text between this slot and the next.
    Backref(usize),
    /// Goes on, and later tries from this instruction instead.
    Fork(usize),
    Jump(usize),
}

/// Running off the end of the instructions is a match.
pub struct Program {
    pub instructions: Vec<Instruction>,
    /// The groups that are referred to, or all if their text is wanted. The others need no slots.
    pub groups: Vec<usize>,
    pub rules: Rules,
}

impl Program {
    /// Takes time and space linear in the pattern with its counts written out.
    pub fn new(tree: &Node, rules: Rules, captures: bool) -> Self {
        let is_needed = |&number: &_| captures || tree.any(&|node| *node == Node::Backref(number));
        let groups = (1..=tree.last_group()).filter(is_needed);
        let mut program = Self { instructions: Vec::new(), groups: groups.collect(), rules };
        program.emit(&tree.map_leaves(&|leaf| letter_as_set(leaf, rules)));
        program
    }

    fn emit(&mut self, node: &Node) {
        match node {
            Node::Symbol(stray) => self.instructions.push(Instruction::Stray(*stray as u8)),
            Node::Set(set) => self.instructions.push(Instruction::Set(Arc::clone(set))),
            Node::Look(look) => self.instructions.push(Instruction::Look(*look)),
            Node::Anything => unreachable!("only a loosened pattern holds it"),
            Node::Backref(number) => {
                self.instructions.extend(self.slot(*number).map(Instruction::Backref));
            }
            Node::Group(number, inner) => {
                let slot = self.slot(*number);
                self.instructions.extend(slot.map(Instruction::Save));
                self.emit(inner);
                self.instructions.extend(slot.map(|slot| Instruction::Save(slot + 1)));
            }
            Node::Repeat(inner, count) => self.emit_repeat(inner, *count),
            Node::Concat(items) => items.iter().for_each(|item| self.emit(item)),
            Node::Either(branches) => self.emit_either(branches),
        }
    }

    fn emit_repeat(&mut self, inner: &Node, Count { min, max, .. }: Count) {
        // The last needed copy is also the body of the loop, or nested `+` would double in size.
        let mut last_copy = None;
        for _ in 0..min {
            last_copy = Some(self.instructions.len());
            self.emit(inner);
        }
        let mut exits = Vec::new();
        for _ in min..max.unwrap_or(min + 1) {
            let fork = self.reserve();
            exits.push(fork);
            if max.is_some() || last_copy.is_none() {
                self.emit(inner);
            }
            if max.is_none() {
                self.instructions.push(Instruction::Jump(last_copy.unwrap_or(fork)));
            }
        }
        self.point_here(&exits, Instruction::Fork);
    }

    fn emit_either(&mut self, branches: &[Node]) {
        let Some((last, others)) = branches.split_last() else { return };
        let mut exits = Vec::new();
        for branch in others {
            let fork = self.reserve();
            self.emit(branch);
            exits.push(self.reserve());
            self.point_here(&[fork], Instruction::Fork);
        }
        self.emit(last);
        self.point_here(&exits, Instruction::Jump);
    }

    fn slot(&self, group: usize) -> Option<usize> {
        self.groups.iter().position(|&number| number == group).map(|index| 2 * index)
    }

    /// Leaves room for an instruction whose target is not yet known.
    fn reserve(&mut self) -> usize {
        self.instructions.push(Instruction::Jump(0));
        self.instructions.len() - 1
    }

    fn point_here(&mut self, reserved: &[usize], instruction: fn(usize) -> Instruction) {
        let here = self.instructions.len();
        reserved.iter().for_each(|&index| self.instructions[index] = instruction(here));
    }
}

fn letter_as_set(leaf: &Node, rules: Rules) -> Node {
    let Node::Symbol(symbol) = *leaf else { return leaf.clone() };
    let as_set = |letter| Node::Set(Arc::new(classes::of_letter(letter, rules)));
    char::from_u32(symbol).map_or(Node::Symbol(symbol), as_set)
}
