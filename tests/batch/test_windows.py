"""What Windows needs of a batch, as far as any platform can show it."""

from pathlib import Path

from tests.batch.watching import statuses, write_quick


def test_wildcards_that_the_shell_left_are_expanded(batch):
    for name in ("a.json", "b.json", "c[1].txt", "c1.txt"):
        write_quick("quick.json")
        Path("quick.json").rename(name)
    assert batch("*.json", "c[1].txt", "none-*.json")[0] == 0
    assert [name for name, _ in statuses()] == ["a.json", "b.json", "c[1].txt", "none-*.json"]
    assert [status == "error" for _, status in statuses()] == [False, False, False, True]
