import pytest

from hcp.errors import InputError, without_secrets


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ("s3://key:se/cr+et@b/run?region=x&scheme=http: gone", "s3://b/run: gone"),
        ('{"guide": "abfs://box@shop/a b?sv=1&sig=c%3D"}', '{"guide": "abfs://box@shop/a b"}'),
        ("s3:/key:secret@b/run", "s3:/b/run"),
        ("see https://me:secret@example.org/?id=3", "see https://example.org/?id=3"),
    ],
)
def test_a_message_hides_what_is_secret(given, shown):
    assert str(InputError(given)) == shown


@pytest.mark.parametrize(
    "text", ["hdfs://name:8020/a@b", "is it in s3://b/run? Ask me@example.org", "data/?a=1.txt"]
)
def test_other_text_stays(text):
    assert without_secrets(text) == text
