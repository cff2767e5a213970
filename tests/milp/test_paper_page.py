import pkgutil
import re


def test_the_page_names_a_real_function_for_each_of_the_papers_equations(request):
    page = (request.config.rootpath / "docs" / "paper.md").read_text()
    numbers = [int(n) for cell in re.findall(r"^\| ([\d, ]+) \|", page, re.MULTILINE) for n in cell.split(",")]
    assert sorted(numbers) == list(range(1, 24))
    for name in re.findall(r"`((?:paper|rules)\.[\w.]+)`", page):
        assert callable(pkgutil.resolve_name(f"stowline.stowage.{name}"))
