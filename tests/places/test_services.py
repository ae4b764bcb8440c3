import csv
import ssl
import zipfile
from io import BytesIO

import pytest
import trustme

from engine.atlas import geocoder, postcodes
from engine.atlas.geocoder import Geocoder
from engine.cli import main
from engine.files.street_level import look_up, to_the_street, wanted_addresses
from engine.model.errors import InputError
from engine.projects.project import Project, Scenario
from engine.projects.project_file import project_bytes
from engine.runs.monitor import Cancelled, Monitor
from tests.places.servers import nominatim, query_of, serving

STREETS = ["Altmarkt 1 Apt. 7", "Altmarkt 999", "Feldweg 2", "Ringstraße 3", "Nirgends 4"]
CUSTOMERS = "name,address,postcode,town,revenue\n" + "".join(f"Secret,{s},1067,Dresden,4711\n" for s in STREETS)


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    for module in (geocoder, postcodes):
        monkeypatch.setattr(module, "cache_root", lambda: tmp_path)
    monkeypatch.setattr(geocoder, "RETRY_SECONDS", (0.01, 0.01))


@pytest.fixture
def server():
    with serving(nominatim) as server:
        yield server


@pytest.fixture
def inputs(inputs_of, postcode_file):
    return inputs_of(CUSTOMERS, country="DE", postcodes=postcode_file)


def asking(server, rate=1000, name="nominatim"):
    return Geocoder.named(name, {"domain": server.host, "scheme": "http"}, rate)


def test_only_addresses_are_sent_and_what_is_not_found_nearby_keeps_its_postcode(server, inputs):
    found, told = to_the_street(inputs, asking(server))
    customers = found.read().customers
    assert [c.located_by for c in customers] == ["address", "street", "postcode", "postcode", "postcode"]
    assert (customers[0].lat, customers[0].lon) == (51.0495, 13.7381)
    assert "found 2 of 5 rows" in told
    assert query_of(server.asked[0][1]) == "Altmarkt 1, 01067 Dresden, Germany"
    assert not any("Secret" in path or "4711" in path for _, path in server.asked)


def test_the_rate_is_kept(server, inputs):
    began = geocoder.time.monotonic()
    to_the_street(inputs, asking(server, rate=20))
    assert all(at - began >= k / 20 for k, (at, _) in enumerate(server.asked))
    assert len(server.asked) == 5


def test_a_cancelled_search_keeps_what_it_found_and_goes_on_from_there(server, inputs):
    monitor, found = Monitor(), {}

    def advance(done):
        if len(server.asked) == 2:
            monitor.cancel()
        monitor.advance(done)

    with pytest.raises(Cancelled):
        look_up(wanted_addresses(inputs), asking(server), found, advance)
    assert len(found) == len(server.asked) == 2
    to_the_street(inputs, asking(server))
    assert len(server.asked) == 5


def test_a_hiccup_is_retried(server, inputs):
    server.answer = lambda path: (503, b"") if len(server.asked) == 1 else nominatim(path)
    assert "found 2 of 5" in to_the_street(inputs, asking(server))[1]


@pytest.mark.parametrize(
    ("status", "tries", "words"), [(503, 3, "does not answer"), (429, 3, "quota"), (403, 1, "check its key")]
)
def test_retries_are_bounded_and_the_key_is_in_no_message(server, inputs, monkeypatch, caplog, status, tries, words):
    monkeypatch.setenv(geocoder.KEY, "hush-hush")
    server.answer = lambda _: (status, b"bad key hush-hush")
    with caplog.at_level("DEBUG"), pytest.raises(InputError, match=words) as raised:
        to_the_street(inputs, asking(server, name="opencage"))
    assert len(server.asked) == tries
    assert "hush-hush" in server.asked[0][1]
    assert "hush-hush" not in str(raised.value) + caplog.text


def test_no_project_and_no_cache_holds_the_key_or_the_cache_an_address(server, inputs, monkeypatch, tmp_path):
    monkeypatch.setenv(geocoder.KEY, "hush-hush")
    scenario = Scenario(inputs=to_the_street(inputs, asking(server, name="pickpoint"))[0])
    with zipfile.ZipFile(BytesIO(project_bytes(Project("P", (scenario,), scenario.key)))) as archive:
        assert not any(b"hush-hush" in archive.read(name) for name in archive.namelist())
    assert "hush-hush" in server.asked[0][1]
    assert not any(word in (tmp_path / "places/geocoded.sqlite").read_bytes() for word in (b"hush", b"Altmarkt"))


def test_the_command_line_sends_nothing_unless_told(server, tmp_path, capsys):
    (path := tmp_path / "c.csv").write_text(CUSTOMERS, encoding="utf-8")
    service = ["--geocoder=nominatim", f"--geocoder-option=domain={server.host}", "--geocoder-option=scheme=http"]
    for flags, level, sent in (([], "town", 0), ([*service, "--geocoder-rate=500"], "address", 5)):
        assert main(["check", str(path), "--country=DE", *flags]) == 0
        assert next(csv.DictReader(capsys.readouterr().out.splitlines()))["located_by"] == level
        assert len(server.asked) == sent


def test_a_countrys_postcodes_are_downloaded_once(server, postcode_file, monkeypatch):
    with zipfile.ZipFile(packed := BytesIO(), "w") as archive:
        archive.writestr("readme.txt", "About")
        archive.writestr("DE.txt", postcode_file.content)
    server.answer = lambda path: (200, packed.getvalue()) if path == "/DE.zip" else (404, b"")
    monkeypatch.setattr(postcodes, "DOWNLOADS", f"http://{server.host}")
    assert ["DE" in postcodes.fetch("DE").countries for _ in range(2)] == [True, True]
    assert [path for _, path in server.asked] == ["/DE.zip"]
    with pytest.raises(InputError, match="no postcodes for Ghana"):
        postcodes.fetch("GH")
    server.answer = lambda _: (500, b"")
    with pytest.raises(InputError, match="with a browser, and upload it"):
        postcodes.fetch("FR")


def test_the_download_trusts_certifi_s_authorities_where_the_system_knows_none(postcode_file, monkeypatch, tmp_path):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with serving(lambda _: (200, postcode_file.content), tls) as secure:
        monkeypatch.setattr(postcodes, "DOWNLOADS", f"https://{secure.host}")
        with pytest.raises(InputError, match="could not be downloaded"):
            postcodes.fetch("DE")
        authority.cert_pem.write_to_path(bundle := tmp_path / "bundle.pem")
        monkeypatch.setattr("certifi.where", lambda: str(bundle))
        assert "DE" in postcodes.fetch("DE").countries
