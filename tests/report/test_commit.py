import subprocess

from hcp.harness.results.commit import commit_of


def test_a_commit_is_dirty_only_where_the_sources_differ(tmp_path):
    def git(*words):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"]
        return subprocess.check_output(["git", *identity, *words], cwd=tmp_path, text=True)

    git("init", "--quiet")
    assert commit_of(tmp_path) is None
    git("commit", "--quiet", "--allow-empty", "--no-gpg-sign", "--message", "Begin")
    head = git("rev-parse", "HEAD")[:10]
    (tmp_path / "notes.md").write_text("not a source")
    assert commit_of(tmp_path) == head
    (tmp_path / "hcp").mkdir()
    (tmp_path / "hcp/new.py").write_text("")
    assert commit_of(tmp_path) == f"{head}-dirty"
