import pytest

from stowline.domain.base import InputError
from stowline.kafka.settings import KafkaSettings, Topics

BEARER = {"SECURITY_PROTOCOL": "SASL_SSL", "SASL_MECHANISM": "OAUTHBEARER"}
CLIENT = BEARER | {"OAUTH_CLIENT_ID": "stowline", "OAUTH_CLIENT_SECRET": "the-clients-secret"}


def read(servers="127.0.0.1:9092", **variables):
    return KafkaSettings.from_env(servers, {f"STOWLINE_KAFKA_{name}": value for name, value in variables.items()})


def test_topics_have_their_default_names_unless_set():
    assert read(PREFIX="").topics == Topics()
    topics = read(PREFIX="north", TOPIC_PLANS="tos.stowage").topics
    assert (topics.port_calls, topics.plans) == ("north.port-calls", "tos.stowage")


def test_inputs_may_share_one_topic():
    assert read(TOPIC_SCHEDULE="in", TOPIC_BOOKINGS="in", TOPIC_PORT_CALLS="in").topics.inputs == ("in",)


def test_several_brokers_may_be_named():
    assert read("127.0.0.1:9092, [::1]:9093").addresses() == [("127.0.0.1", 9092), ("::1", 9093)]


@pytest.mark.parametrize("saved", [b"s3 cret", b"s3 cret\n", b"\xef\xbb\xbfs3 cret\r\n"])
def test_a_password_comes_from_a_file_as_editors_save_it_and_is_never_shown(tmp_path, saved):
    (tmp_path / "password").write_bytes(saved)
    settings = read(SECURITY_PROTOCOL="sasl_ssl", USERNAME="u", PASSWORD_FILE=str(tmp_path / "password"))
    assert settings.password == "s3 cret"
    assert "cret" not in repr(settings)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"servers": "127.0.0.1"}, "is '127.0.0.1'; write HOST:PORT"),
        ({"servers": "127.0.0.1:99999"}, "write HOST:PORT"),
        ({"servers": "kafka://me:secret@127.0.0.1:9092"}, "is '127.0.0.1:9092'; write HOST:PORT alone"),
        ({"PARTITIONS": "0"}, "PARTITIONS is '0'; give a whole number"),
        ({"STALL_AFTER": "nan"}, "STALL_AFTER is 'nan'; give a number of seconds"),
        ({"TOPIC_PLANS": "my plans"}, "TOPIC_PLANS is 'my plans'"),
        ({"TOPIC_REJECTED": "stowline.bookings"}, "bookings and rejected are both named"),
        ({"SECURITY_PROTOCOL": "TLS"}, "use one of PLAINTEXT, SSL"),
        ({"SECURITY_PROTOCOL": "SASL_SSL"}, "also set STOWLINE_KAFKA_USERNAME"),
        ({"USERNAME": "u", "PASSWORD": "in-the-clear"}, "set it to SASL_SSL"),
        ({"CA_FILE": "ca.pem"}, "set it to SSL or SASL_SSL"),
        ({"SECURITY_PROTOCOL": "SSL", "CA_FILE": "absent.pem"}, "cannot load STOWLINE_KAFKA_CA_FILE 'absent.pem'"),
        ({"COMPRESSION": "brotli"}, "COMPRESSION is 'brotli'; use one of gzip, none"),
        ({"OAUTH_TOKEN_FILE": "token"}, "set STOWLINE_KAFKA_SASL_MECHANISM to OAUTHBEARER"),
        (BEARER, "needs one source of tokens"),
        (BEARER | {"OAUTH_TOKEN_URL": "https://id.example/token"}, "also set STOWLINE_KAFKA_OAUTH_CLIENT_ID"),
        (CLIENT | {"OAUTH_TOKEN_URL": "http://id.example/token"}, "write https://"),
        (CLIENT | {"OAUTH_TOKEN_URL": "https://me:secret@id.example/token"}, "is 'id.example/token'; write https://"),
        (BEARER | {"OAUTH_TOKEN_FILE": "token", "OAUTH_EXTENSIONS": "auth=x"}, "write NAME=VALUE"),
        ({"PASSWORD_FILE": "absent.txt"}, "PASSWORD_FILE is 'absent.txt'"),
    ],
)
def test_a_wrong_setting_is_named_with_its_remedy(given, message):
    with pytest.raises(InputError, match=message):
        read(**given)
