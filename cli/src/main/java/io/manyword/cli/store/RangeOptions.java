package io.manyword.cli.store;

import io.manyword.Index;
import io.manyword.Range;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose a part of an index. */
final class RangeOptions {
    @Option(
            names = "--prefix",
            paramLabel = "VALUE",
            description = "Only rows whose first field has this value. Repeat it for the next field.")
    private List<String> prefixes = new ArrayList<>();

    @Option(
            names = "--from",
            paramLabel = "VALUE",
            description = "Start at this value of the field after the prefix, in the index's order.")
    private @Nullable String from;

    @Option(names = "--after", paramLabel = "VALUE", description = "As --from, but without that value.")
    private @Nullable String after;

    @Option(names = "--to", paramLabel = "VALUE", description = "End at this value, and include it.")
    private @Nullable String to;

    @Option(names = "--before", paramLabel = "VALUE", description = "As --to, but without that value.")
    private @Nullable String before;

    @Option(
            names = {"--reverse", "--reversed"},
            description = "Print the same rows backwards.")
    private boolean reversed;

    @Option(names = "--limit", paramLabel = "N", description = "Print at most N rows.")
    private @Nullable Long limit;

    boolean needsIndex() {
        return !prefixes.isEmpty() || hasBound() || reversed;
    }

    long limit() {
        if (limit != null && limit < 0) {
            throw new BadInputException("--limit must be at least 0.");
        }
        return limit == null ? Long.MAX_VALUE : limit;
    }

    /** Narrows a scan or a cursor of the index. */
    <R extends Range<R>> R applyTo(R cursor, Index index) {
        List<SortField> fields = SortField.withKey(index);
        if (prefixes.size() + (hasBound() ? 1 : 0) > fields.size()) {
            throw new BadInputException(index.name() + " sorts by "
                    + fields.stream().map(SortField::name).collect(Collectors.joining(", "))
                    + ". Each --prefix takes one of these, and the bounds take the next. Leave out a --prefix.");
        }
        for (int i = 0; i < prefixes.size(); i++) {
            narrow(fields.get(i), prefixes.get(i), cursor::prefix);
        }
        if (hasBound()) {
            SortField bounded = fields.get(prefixes.size());
            narrow(bounded, from, cursor::from);
            narrow(bounded, after, cursor::after);
            narrow(bounded, to, cursor::to);
            narrow(bounded, before, cursor::before);
        }
        return reversed ? cursor.reversed() : cursor;
    }

    /** For a range without rows: how the options were understood, which may not be how they were meant. */
    Optional<String> noteOnEmpty(Index index) {
        List<SortField> fields = SortField.withKey(index);
        List<String> terms = new ArrayList<>();
        for (int i = 0; i < prefixes.size(); i++) {
            addTerm(terms, fields.get(i), "=", prefixes.get(i));
        }
        if (hasBound()) {
            SortField field = fields.get(prefixes.size());
            String later = field.isDescending() ? "<" : ">";
            String earlier = field.isDescending() ? ">" : "<";
            addTerm(terms, field, later + "=", from);
            addTerm(terms, field, later, after);
            addTerm(terms, field, earlier + "=", to);
            addTerm(terms, field, earlier, before);
        }
        return terms.isEmpty() || limit() == 0
                ? Optional.empty()
                : Optional.of("No row has " + String.join(" and ", terms) + ".");
    }

    private boolean hasBound() {
        return from != null || after != null || to != null || before != null;
    }

    private static void narrow(SortField field, @Nullable String text, Consumer<Object> step) {
        if (text != null) {
            step.accept(field.parse(text));
        }
    }

    private static void addTerm(List<String> terms, SortField field, String relation, @Nullable String value) {
        if (value != null) {
            terms.add(field.name() + " " + relation + " " + Messages.quote(value));
        }
    }
}
