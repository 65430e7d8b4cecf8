package io.manyword.contracts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LinksTest {
    private static final Pattern LOCAL_LINK = Pattern.compile("]\\(([^):\\s]+)\\)");
    private static final Pattern PAGE_IN_CODE = Pattern.compile("\\b(docs/[\\w/-]+\\.md(?:#[\\w-]+)?)");

    private record Link(Path source, Path directory, String target) {
        boolean isBroken() {
            String[] parts = target.split("#", 2);
            Path file = parts[0].isEmpty() ? source : directory.resolve(parts[0]);
            return !Files.exists(file)
                    || (parts.length == 2 && !Page.read(file).anchors().contains(parts[1]));
        }
    }

    @Test
    void linksOfTheManualLeadToFilesAndHeadings() throws IOException {
        List<Link> links = new ArrayList<>();
        for (Page page : Page.all()) {
            targets(LOCAL_LINK, page.prose())
                    .forEach(target ->
                            links.add(new Link(page.path(), page.path().resolveSibling("."), target)));
        }
        assertThat(links).isNotEmpty().filteredOn(Link::isBroken).isEmpty();
    }

    /** That covers comments, Javadoc and the text of errors. Doclint checks Javadoc's links to classes. */
    @Test
    void pagesThatTheCodeNamesExist() throws IOException {
        List<Link> links = new ArrayList<>();
        for (Path source : sources()) {
            targets(PAGE_IN_CODE, Files.readString(source))
                    .forEach(target -> links.add(new Link(source, Page.ROOT, target)));
        }
        assertThat(links).isNotEmpty().filteredOn(Link::isBroken).isEmpty();
    }

    @Test
    void theReadmeLeadsToEveryTopic() throws IOException {
        String readme = Page.read(Page.ROOT.resolve("README.md")).text();
        assertThat(Page.all())
                .extracting(Page::name)
                .filteredOn(name -> name.matches("docs/[^/]+"))
                .isNotEmpty()
                .allSatisfy(name -> assertThat(readme).contains("(" + name + ")"));
    }

    private static Stream<String> targets(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(link -> link.group(1));
    }

    private static List<Path> sources() throws IOException {
        List<Path> sources = new ArrayList<>();
        try (Stream<Path> modules = Files.list(Page.ROOT)) {
            for (Path tree : modules.map(module -> module.resolve("src"))
                    .filter(Files::isDirectory)
                    .toList()) {
                try (Stream<Path> files = Files.walk(tree)) {
                    files.filter(file -> file.toString().endsWith(".java")).forEach(sources::add);
                }
            }
        }
        return sources;
    }
}
