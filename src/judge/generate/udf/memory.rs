//! Random UDF statements that stress alias analysis, memory optimisations and the garbage
//! collector.

use super::Generator;
use super::kind::ValueKind::{self, Array, Cells, Int, IntPointer, Real, RealPointer};
use super::kind::{ARRAY_LENGTH, print_statement};
use crate::judge::generate::oracle::{WithOracle, joined, paired, plain, same};
use crate::judge::generate::swarm::SwarmFeature;

/// The helper functions. All but `cleared` are recursive, so that they are never inlined. `row`
/// returns a pointer to 30 cells that nothing else refers to. `litter` allocates tensors of that
/// size, which reuse the cells if they were wrongly freed.
const HELPERS: &str = "
public ptr<real> row(int depth, real first) {
  tensor<30> t;
  if (depth > 0) row(depth - 1, first);
  for (int i = 0; i < 30; i = i + 1) t@(i) = first + i;
  return t@(0)?;
}
public void litter(int depth) {
  tensor<30> t;
  if (depth > 0) litter(depth - 1);
  t = t - 777;
}
public ptr<int> cleared(ptr<int> array) {
  for (int i = 0; i < 6; i = i + 1) array[i] = 0;
  return array;
}
public void show_int(int depth, ptr<int> p) { if (depth > 0) show_int(depth - 1, p); writeln p[0]; }
public void show_real(int depth, ptr<real> p) { if (depth > 0) show_real(depth - 1, p); writeln p[0]; }
";

/// The number of calls of `litter(1)` that causes several garbage collections.
const ALLOCATING_ITERATIONS: usize = 1_500;

/// A place and two expressions that refer to it. No declaration can shadow the names in them.
#[derive(Clone)]
pub(super) struct AliasedPlace {
    kind: ValueKind,
    spellings: [WithOracle; 2],
}

impl Generator {
    /// Returns `HELPERS` and the function `observe`, which prints the globals. The oracle gets only
    /// `observe`, since `tests/suite/random/oracle.c` has the other helpers that it needs.
    pub(super) fn helpers(&mut self) -> WithOracle {
        let globals =
            self.context.visible().into_iter().map(|each| print_statement(&each.name, each.kind));
        let observe = same(
            "void §observe(int depth) {\nif (depth > 0) §observe(depth - 1);\n$0}\n",
            &[&joined(globals, "")],
        );
        paired(&format!("{HELPERS}public $0"), "$0", &[&observe])
    }

    /// Picks a place that outlives every function: a global, or memory that a global refers to.
    pub(super) fn lasting_place(&mut self, kind: ValueKind) -> WithOracle {
        let index = plain(self.context.below(2));
        let shape = self.shapes[0];
        let mut global = |kind| self.context.global(kind);
        match (kind, global(kind), global(Array), global(shape)) {
            (Int, _, array, _) if self.context.one_in(3) => same("$0[$1]", &[&array, &index]),
            (Real, _, _, tensor) if self.context.one_in(2) => {
                let own = if shape.sizes().len() == 2 { "$0@(0, $1)" } else { "$0@($1)" };
                paired(own, "$0[$1]", &[&tensor, &index])
            }
            (_, variable, ..) => variable,
        }
    }

    /// Generates stores to one place before a loop, often inside it, and again after it.
    pub(super) fn overwrite(&mut self, depth: usize) -> WithOracle {
        let kind = if self.context.one_in(3) { Real } else { Int };
        let place = self.lasting_place(kind);
        self.context.enter();
        let alias = self.context.declare(kind.pointer(), false);
        let spellings = [place.clone(), same("$0[0]", &[&alias])];
        let outer = self.aliased.replace(AliasedPlace { kind, spellings });
        let form = self.context.pick(&[SwarmFeature::CountedLoops, SwarmFeature::MidExitLoops]);
        let body = [self.aliased_store(), self.loop_statement(form, depth), self.aliased_store()];
        self.aliased = outer;
        self.context.leave();
        let parts = [&kind.pointer().name(), &alias, &place, &joined(body, "")];
        paired("{\n$0 $1 = $2?;\n$3}\n", "{\n$0 $1 = &$2;\n$3}\n", &parts)
    }

    fn aliased_place(&mut self) -> (ValueKind, WithOracle) {
        let Some(AliasedPlace { kind, spellings }) = self.aliased.clone() else {
            return (Int, self.lasting_place(Int));
        };
        (kind, spellings[usize::from(self.context.one_in(4))].clone())
    }

    fn aliased_store(&mut self) -> WithOracle {
        let (kind, place) = self.aliased_place();
        same("$0 = $1;\n", &[&place, &self.term(kind)])
    }

    /// Generates a store to the aliased place, or a read of it.
    pub(super) fn aliased_access(&mut self) -> WithOracle {
        let (kind, place) = self.aliased_place();
        match self.context.below(8) {
            0 => print_statement(&place, kind),
            1 => same("$0 = $0 + $1;\n", &[&place, &self.term(kind)]),
            2 => self.observation(),
            3 | 4 => same("{\n$0$1}\n", &[&self.aliased_store(), &self.observation()]),
            _ => self.aliased_store(),
        }
    }

    pub(super) fn observation(&mut self) -> WithOracle {
        match self.context.below(4) {
            0 => same("show_int(0, $0);\n", &[&self.term(IntPointer)]),
            1 => same("show_real(0, $0);\n", &[&self.term(RealPointer)]),
            _ => plain("§observe(0);\n"),
        }
    }

    pub(super) fn repointing(&mut self) -> WithOracle {
        let pointer = self.context.writable(IntPointer).unwrap_or_default();
        paired("$0 = $1?;\n", "$0 = &$1;\n", &[&pointer, &self.lasting_place(Int)])
    }

    /// Generates a loop that moves a pointer along an array, and then uses the last element again.
    pub(super) fn traversal(&mut self) -> WithOracle {
        let [start, next, last] = [(); 3].map(|()| self.context.unique());
        let array = self.term(Array);
        let length = plain(1 + self.context.below(ARRAY_LENGTH));
        let [inside, after] = [(); 2].map(|()| self.term(Int));
        let traversal_loop = self.context.pick(&[
            "for (;;) {\n$2 = $1;\n$2[0] = $5;\n$1 = $1 + 1;\nif ($1 == $0 + $4) break;\n}\n",
            "for (; $1 != $4 + $0; $1 = $1 + 1) {\n$1[0] = $2[0] + $5;\n$2 = $1;\n}\n",
            "for ($1 = $0 + $4; $1 - $0 > 0;) {\n$1 = $1 - 1;\n$2[0] = $2[0] + $1[0];\n}\n",
        ]);
        same(
            &format!(
                "{{\n$7 $0 = $3;\n$7 $1 = $0;\n$7 $2 = $0;\n{traversal_loop}$2[0] = $6;\n$8}}\n"
            ),
            &[
                &start,
                &next,
                &last,
                &array,
                &length,
                &inside,
                &after,
                &Array.name(),
                &print_statement(&start, Array),
            ],
        )
    }

    /// Generates a binary search, whose branch determines what the next iteration loads.
    pub(super) fn search(&mut self) -> WithOracle {
        let [low, high, middle, array] = [(); 4].map(|()| self.context.unique());
        same(
            "{\n$4 $3 = $5;\nint $0 = 0;\nint $1 = 6;\nfor (; $0 < $1;) {\nint $2 = ($0 + $1) / 2;\n\
             if ($3[$2] < $6) $0 = $2 + 1; else $1 = $2;\n}\n$7}\n",
            &[
                &low,
                &high,
                &middle,
                &array,
                &Array.name(),
                &self.term(Array),
                &self.term(Int),
                &print_statement(&low, Int),
            ],
        )
    }

    /// Generates a long allocating loop that reads cells with a stride, but only in its last
    /// iterations. If strength reduction replaces the index with a pointer, that pointer is far
    /// outside the tensor while the garbage collector runs.
    pub(super) fn garbage_collection(&mut self) -> WithOracle {
        let [cells, sum, counter, handle] = [(); 4].map(|()| self.context.unique());
        let binding = self.context.pick(&[
            "$4 $0 = $5;\n",
            "$4 $0 = $5;\n$4* $3 = &$0;\n$3[0] = row(0, 2);\n",
            "$4 $0 = row(0, 3) + 1;\n",
        ]);
        let stride = 1 + self.context.below(3);
        let loop_start = self.context.pick(&[
            "for (int $2 = $6; $2 >= 0; $2 = $2 - 1) {\nlitter(1);\nif ($2 < 9)",
            "for (int $2 = -$6; $2 < 9; $2 = $2 + 1) {\nlitter(1);\nif ($2 >= 0)",
        ]);
        let oracle = format!(
            "{{\ndouble $1 = 0;\n{binding}{loop_start} $1 = $1 + $0[{stride} * $2];\n}}\n$7}}\n"
        );
        let own = oracle.replace("double", "real").replace("$4* $3 = &$0", "ptr<$4> $3 = $0?");
        let parts = [
            &cells,
            &sum,
            &counter,
            &handle,
            &Cells.name(),
            &self.expression(Cells, 1),
            &plain(ALLOCATING_ITERATIONS),
            &print_statement(&sum, Real),
        ];
        paired(&own, &oracle, &parts)
    }

    /// Generates stores in both arms of an `if`, through a pointer that may be invalid. The arms
    /// are on separate lines, so the optimisation levels disagree if one of them attributes the
    /// run-time error to the wrong arm.
    fn arms_through_wild_pointer(&mut self) -> WithOracle {
        let [pointer, index] = [(); 2].map(|()| self.context.unique());
        let arms = "for (int $1 = 0; $1 < 8 * strlen(\"a\"); $1 = $1 + 1)\n\
                    if ($1 > $3)\n$0[$1] = 1;\nelse\n$0[$1] = 2;\n$4}\n";
        let last_in_else = plain(self.context.pick(&[-1, 0, 2, 9]));
        paired(
            &format!(
                "{{\nptr<int> $0;\nif ($2 > 3) $0 = $0 + 2000000; else $0 = objects(8);\n{arms}"
            ),
            &format!("{{\nint $0[8];\nif ($2 > 3) use_null();\n{arms}"),
            &[&pointer, &index, &self.term(Int), &last_in_else, &print_statement(&pointer, Array)],
        )
    }

    /// Generates a use of a pointer or tensor that is occasionally null. The result is often
    /// unused.
    pub(super) fn use_of_null(&mut self) -> WithOracle {
        if self.context.one_in(4) {
            return self.arms_through_wild_pointer();
        }
        let shape = self.shapes[0];
        let holder = self.context.unique();
        let origin = vec!["0"; shape.sizes().len()].join(", ");
        let (kind, usage) = match self.context.below(7) {
            0 => (IntPointer, "$0[0][0]".into()),
            1 => (IntPointer, "$4 = $4 - $0[0][0]".into()),
            2 => (shape, "-$0[0]".into()),
            3 => (shape, format!("$0[0].reshape({})", shape.cells())),
            4 => (shape, "$0[0] == $0[0]".into()),
            _ => (shape, format!("$0[0]@({origin})")),
        };
        let effect = if usage.starts_with("$4") { "$4 -= *$0;\n" } else { "" };
        paired(
            &format!("{{\nptr<$1> $0 = objects(1);\nif ($2 != 7) $0[0] = $3;\n{usage};\n}}\n"),
            &format!("{{\n$1 $0 = 0;\nif ($2 != 7) $0 = $3;\nif (!$0) use_null();\n{effect}}}\n"),
            &[&holder, &kind.name(), &self.term(Int), &self.term(kind), &self.context.global(Int)],
        )
    }
}
