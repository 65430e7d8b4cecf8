package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.IndexCursor;
import io.manyword.KeyedTable;
import io.manyword.Row;
import io.manyword.cli.console.Messages;
import io.manyword.cli.delimited.InputRow;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds, before any row is written, the rows of a file that a table's unique indexes would refuse. */
final class UniqueCheck {
    private final List<Rule> rules = new ArrayList<>();

    private record Rule(Index index, List<SortField> fields, IndexCursor cursor, Client client, boolean isOfFile) {}

    /** The staged table gets the same unique indexes, to find the file's own duplicates, and those that could find a value too long. */
    void add(KeyedTable table, Client reader, KeyedTable staged, Client staging) {
        for (Index index : table.indexes()) {
            // The file has an earlier layout then, and only the table itself knows the other values.
            if (!SortField.areInLayout(index)) {
                continue;
            }
            if (index.isUnique()) {
                Index copy = staged.uniqueIndex(index.name(), index.fields());
                rules.add(new Rule(copy, SortField.of(copy), copy.cursor(), staging, true));
                rules.add(new Rule(index, SortField.of(copy), index.cursor(), reader, false));
            } else if (SortField.withKey(index).stream().anyMatch(field -> Values.lacksCapacity(field.type()))) {
                staged.index(index.name(), index.fields());
            }
        }
    }

    void check(InputRow source, Object key, Row row) {
        for (Rule rule : rules) {
            List<Object> values = rule.fields().stream()
                    .flatMap(field -> Stream.ofNullable(field.reader().apply(key, row)))
                    .toList();
            // A row with a null is never a duplicate.
            if (values.size() < rule.fields().size()) {
                continue;
            }
            IndexCursor cursor = rule.cursor().reset();
            values.forEach(cursor::prefix);
            if (cursor.next(rule.client()) && !Keys.format(cursor.key()).equals(Keys.format(key))) {
                throw source.error(problem(rule, values, Keys.format(cursor.key())));
            }
        }
    }

    private static String problem(Rule rule, List<Object> values, String holder) {
        String shared = IntStream.range(0, values.size())
                .mapToObj(i -> rule.fields().get(i).name() + " " + Messages.quote(Values.format(values.get(i))))
                .collect(Collectors.joining(" and "));
        return "the unique index " + rule.index().name() + " allows only one row with " + shared + ", and the key "
                + holder + " has that " + (rule.isOfFile() ? "earlier in the file" : "in the table")
                + ". Nothing was imported. Change or remove one of the two rows, or drop the index with"
                + " \"manyword index drop\".";
    }
}
