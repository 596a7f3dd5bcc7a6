from isl976xx_cli import demo


def test_the_demo_tells_each_chips_story(capsys):
    demo.main()
    _, *stories = capsys.readouterr().out.split("\n\n")
    stories = {story.split(":")[0]: story for story in stories}
    assert list(stories) == [
        *(f"ISL976{part}" for part in ("71", "77", "86", "87", "92", "93", "94A")),
        *(f"ISL976{part}PWM" for part in ("71", "77", "94A")),
    ]
    assert "270 degrees" in stories["ISL97687"]
    for words in ("25.10% of 20.0 mA at 200 Hz", "59 degrees", "41.5 V", "channel 2 has failed"):
        assert words in stories["ISL97671"]
    assert "one channel has failed" in stories["ISL97677"]
    assert "25.4 V" in stories["ISL97694A"]
