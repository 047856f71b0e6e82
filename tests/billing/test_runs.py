def test_every_rule_is_computed_once(sample):
    assert len({result.rule for result in sample.results()}) == 7
    assert sample.run() == {}
