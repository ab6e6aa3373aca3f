def test_it_names_the_best_the_margin_and_the_evidence(analysed, run):
    rows = [run("slow", n, "feasible", 110, 10) for n in range(8)]
    rows += [run("fast", n, seconds=0.5) for n in range(8)]
    rows += [run("useless", n, "unknown") for n in range(8)]
    finding = analysed(rows).finding
    assert finding.sentence == (
        "fast is best, ahead of slow: on 8 instances it proves 8 against 0, "
        "has a mean gap of 0% against 10.0% and is 20 times as fast."
    )
    assert finding.evidence == (  # 2 / 2**8
        "In proofs, fast is better on 8 instances and worse on 0 (sign test, p = 0.0078)."
    )


def test_a_lead_that_chance_explains_is_not_called_a_win(analysed, run):
    rows = [run("A", n, seconds=(1, 3)[n % 2]) for n in range(10)]
    rows += [run("B", n, seconds=2) for n in range(10)]
    assert analysed(rows).finding.sentence.startswith("A leads B, but not clearly")


def test_one_more_proof_does_not_outweigh_being_slower_everywhere(analysed, run):
    rows = [run("A", n, seconds=9) for n in range(20)]
    rows += [run("B", n, seconds=0.1) for n in range(19)] + [run("B", 19, "feasible")]
    assert "not clearly" in analysed(rows).finding.sentence


def test_giving_up_quickly_does_not_win(analysed, run):
    rows = [run("dive", n, "feasible", 101, 0.001, stop_reason="search_limit") for n in range(8)]
    rows += [run("search", n, "feasible", 100, 10) for n in range(8)]
    assert analysed(rows).finding.sentence.startswith("search is best")


def test_methods_are_compared_only_where_both_ran(analysed, run):
    rows = [run("everywhere", n, set="easy", seconds=0.1) for n in range(8)]
    rows += [run("everywhere", n, "unknown", set="hard") for n in range(8)]
    rows += [run("only easy", n, set="easy", seconds=1) for n in range(8)]
    sentence = analysed(rows).finding.sentence
    assert (
        sentence
        == "everywhere is best, ahead of “only easy”: on 8 instances it is 10 times as fast."
    )


def test_one_method_a_tie_and_no_runs(analysed, run):
    one = "A solves 1 and proves 1 of 1 instance, in a mean of 1 s."
    assert analysed([run("A", 1)]).finding.sentence == one
    assert "equally well" in analysed([run("A", 1), run("B", 1)]).finding.sentence
    assert analysed([]).finding.sentence == "No run has finished."


def test_a_weak_method_does_not_decide_between_strong_ones(analysed, run):
    first_and_rest = {"A": (100, 120), "B": (100, 110), "C": (101, 100)}
    rows = [
        run(method, n, "feasible", rest if n else first)
        for method, (first, rest) in first_and_rest.items()
        for n in range(9)
    ]
    rows += [run("weak", n, "unknown" if n else "feasible") for n in range(9)]
    assert analysed(rows).finding.leaders == ("C", "B")


def test_different_time_limits_are_disclosed_and_time_outs_not_compared(analysed, run):
    rows = [run("A", n, seconds=5) for n in range(8)]
    rows += [run("B", n, "feasible", seconds=1, time_limit=1) for n in range(8)]
    finding = analysed(rows).finding
    assert finding.sentence.endswith("it proves 8 against 0.")
    assert finding.evidence.endswith("Their time limits differ.")
