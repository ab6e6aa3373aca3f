"""Every name that means something in a model file. docs/reference/models.md tabulates them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Hook:
    """A function that hcp finds by its name."""

    name: str
    parameters: str
    returns: str
    meaning: str
    synonyms: str = ""  # what people call it who guess
    required: bool = False
    entry: str = ""  # the function of compiler/entries.py that runs it, if it is compiled
    takes_settings: bool = False
    needs_mark: bool = False  # without `@hcp.hook`, a function of this name is a helper

    @property
    def call(self) -> str:
        return f"{self.name}({self.parameters})"


@dataclass(frozen=True)
class Constant:
    """A value or a class that hcp finds by its name."""

    name: str
    kind: str
    meaning: str
    synonyms: str = ""
    required: bool = False


# fmt: off
_HOOKS = (
    Hook("stages", "data", "int", "the number of decisions in a solution, or the most",
         "horizon steps depth", required=True),
    Hook("actions", "data", "int", "the number of actions", "moves choices", required=True),
    Hook("initial", "data, state", "None", "fills in the first state",
         "init initialise start root", required=True, entry="initial"),
    Hook("is_valid", "data, state, action", "bool", "whether the action is allowed",
         "allowed legal feasible applicable", required=True, entry="expand"),
    Hook("transition", "data, state, action", "int | float",
         "changes the state into the child, and returns the reward",
         "step apply next successor", required=True, entry="expand"),
    Hook("set_size", "data", "int", "how many members a set can have",
         "set_capacity set_length universe universe_size"),
    Hook("array_size", "data", "int | dict", "the length of the state's arrays",
         "array_length array_sizes array_lengths array_shape"),
    Hook("is_final", "data, state", "bool", "whether the solution ends in the state",
         "end_condition goal terminal accept accepting solution done finished base_case",
         entry="expand", needs_mark=True),
    Hook("initial_reward", "data", "int | float", "a reward before the first decision",
         "initial_cost start_cost start_reward", entry="expand", needs_mark=True),
    Hook("final_reward", "data, state", "int | float", "a reward for the final state",
         "final_cost end_cost end_reward terminal_cost terminal_reward base_cost",
         entry="expand", needs_mark=True),
    Hook("is_dead_end", "data, state", "bool", "whether no solution passes through the state",
         "dead infeasible hopeless doomed stuck failed prune pruned feasible_state "
         "valid_state", entry="expand"),
    Hook("is_dominated", "data, state, action", "bool", "whether another action is as good",
         "dominates dominance dominated_action redundant", entry="expand"),
    Hook("forced", "data, state", "int | None", "the one action to try in the state, if any",
         "forced_action forced_move forced_transition", entry="expand", needs_mark=True),
    Hook("bound", "data, tables, state", "int | float", "no completion adds a better sum",
         "lower_bound upper_bound dual_bound optimistic_bound relaxed_bound relaxation lb ub",
         entry="bound"),
    Hook("candidates", "data, tables, state, out", "int",
         "lists the actions worth trying; without `out`, returns their set",
         "candidate_actions successors neighbours valid_actions", entry="candidates"),
    Hook("prepare", "data", "NamedTuple", "the tables of an instance",
         "precompute preprocess setup tables prepare_tables"),
    Hook("improve", "data, tables, actions", "Sequence[int] | None", "a better solution, if any",
         "local_search polish improvement improve_solution"),
    Hook("refine", "data, tables, search", "Iterator[int | None]",
         "improves the tables while the search runs", "refinement refine_tables tighten"),
    Hook("features", "data, state, offered, out", "None", "what a policy sees of each action",
         "observe observation featurise action_features", entry="features"),
    Hook("estimate", "data, state", "float", "a guess at the rewards to come",
         "heuristic potential estimation", entry="features"),
    Hook("worst_total", "data", "float", "no solution's total is further from 0",
         "worst_cost worst_case worst_objective"),
    Hook("training_settings", "algorithm, preset, size", "dict", "default parameters for training",
         "train_settings training_parameters training_config hyperparameters"),
    Hook("generate", "size, seed", "Instance", "a random instance",
         "generator generate_instance random_instance make_instance", takes_settings=True),
    Hook("read", "path", "Instance", "the instance in a file",
         "load parse reader read_instance read_file read_data load_instance load_data "
         "parse_instance from_file", takes_settings=True),
    Hook("write", "instance", "str", "the text that `read` takes",
         "save dump writer serialise write_instance to_text"),
    Hook("from_python", "source", "Instance", "the instance for a mapping or a data frame",
         "from_dict from_mapping from_frame from_dataframe", takes_settings=True),
    Hook("build", "instance", "Data", "the data that the recurrence runs on",
         "build_data to_data make_data", takes_settings=True),
    Hook("check", "instance, solution", "int | float", "a solution's objective, or `Violation`",
         "checker verify validate evaluate objective check_solution verify_solution "
         "validate_solution", takes_settings=True),
    Hook("rows", "data", "Sequence[int]", "the file's row of each item", "row_order"),
    Hook("decode", "data, actions", "Sequence[int]", "the solution that actions stand for",
         "decoder decode_solution to_solution"),
    Hook("encode", "data, solution", "Sequence[int]", "the actions of a solution",
         "encoder encode_solution to_actions"),
    Hook("scale", "data", "int | float", "the objective is the total of rewards divided by this",
         "scaling scale_factor objective_scale"),
    Hook("names", "instance", "Sequence[str] | None", "a name for each row", "labels row_names"),
    Hook("describe", "instance, solution", "list[dict]", "the table that `hcp solve` prints",
         "description describe_solution summarise"),
    Hook("export", "instance, solution", "list[dict]",
         "the table that `--out` writes, in place of that of `describe`", needs_mark=True),
    Hook("is_on_globe", "instance", "bool",
         "whether that table's rows have a `latitude` and a `longitude`", needs_mark=True),
    Hook("notes", "instance", "Sequence[str]", "lines to show with every result", "warnings"),
    Hook("why_infeasible", "instance", "str | None", "a simple cause of infeasibility",
         "why_unfeasible explain_infeasible explain_infeasibility infeasibility_reason"),
    Hook("picture", "instance, solution", "hcp.Panel | Iterable[hcp.Panel]",
         "a drawing for the report and `--plot`"),
)

_CONSTANTS = (
    Constant("SENSE", "str", '`"min"`, `"max"`, `"minimax"` or `"maximin"`',
             "direction objective goal", required=True),
    Constant("Data", "class", "the `NamedTuple` of one instance", required=True),
    Constant("State", "class", "the fields of a state", required=True),
    Constant("Instance", "class", "what `read` returns, where that is not a `Data`"),
    Constant("MONOTONE", "bool", "no reward improves the total", "monotonic monotonous"),
    Constant("DISTINCT", "bool", "no solution takes an action twice",
             "all_different alldiff all_distinct unique distinct_actions permutation"),
    Constant("CHECK_INDICES", "bool", "whether compiled code tests its indices",
             "check_indexes check_index check_bounds bounds_check index_checks"),
    Constant("GUIDES", "dict", "hand rules, by name", "heuristics rules"),
    Constant("DEFAULT_GUIDE", "str", "the guide to use when none is asked for",
             "guide default_rule default_heuristic"),
    Constant("FEATURES", "Sequence[str]", "the names of what `features` writes", "feature_names"),
    Constant("ITEM_FEATURES", "dict", "an encoder's inputs for each item", "node_features"),
    Constant("EDGE_FEATURES", "dict", "an encoder's inputs for each pair of items", "arc_features"),
    Constant("STATE_FEATURES", "dict", "the state, marked on the items"),
    Constant("ITEMS", "str", 'what a row of the file stands for: `"actions"` or `"stages"`'),
    Constant("FAMILY", "str", "models of one family share policies"),
    Constant("SUFFIX", "str", "the ending of the files that `write` makes",
             "extension file_suffix file_extension"),
    Constant("RELAXATION", "hcp.Relaxation", "says how `Data` relaxes numbers that it cannot hold"),
    Constant("ORIGIN", "Origin", "reserved: where a built-in problem's sequences start and end"),
)
# fmt: on

HOOKS = {hook.name: hook for hook in _HOOKS}
CONSTANTS = {constant.name: constant for constant in _CONSTANTS}
DECLARED: dict[str, Hook | Constant] = {**CONSTANTS, **HOOKS}
ORDERING_ENTRIES = ("rule", "features")  # no answer depends on these
DECIDING_HOOKS = tuple(hook.name for hook in _HOOKS if hook.entry not in ("", *ORDERING_ENTRIES))
EXPANDING_HOOKS = tuple(hook.name for hook in _HOOKS if hook.entry == "expand")
STARTING_HOOKS = ("initial", "initial_reward", "is_final", "is_dead_end", "final_reward")
ENTRIES_WITH_TABLES = {hook.entry for hook in _HOOKS if hook.entry and "tables" in hook.parameters}


def reference_tables() -> str:
    """The tables of docs/reference/models.md. `python -m hcp.model.hooks` prints them."""
    lines = ["| hook | returns | kind | meaning |", "| --- | --- | --- | --- |"]
    for hook in _HOOKS:
        kinds = ["required"] * hook.required + ["compiled" if hook.entry else "Python"]
        kinds += ["takes settings"] * hook.takes_settings + ["marked"] * hook.needs_mark
        returns = hook.returns.replace("|", r"\|")
        lines.append(f"| `{hook.call}` | `{returns}` | {', '.join(kinds)} | {hook.meaning} |")
    lines += ["", "| constant | type | meaning |", "| --- | --- | --- |"]
    for constant in _CONSTANTS:
        kind = f"`{constant.kind}`" + ", required" * constant.required
        lines.append(f"| `{constant.name}` | {kind} | {constant.meaning} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(reference_tables())
