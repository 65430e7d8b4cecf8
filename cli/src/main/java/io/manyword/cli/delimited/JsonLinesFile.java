package io.manyword.cli.delimited;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Consumer;

/** Flat JSON objects that all have the names of the first. */
public final class JsonLinesFile implements InputTable {
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(RowLimit.OF_DATA.characters())
                    .build())
            .build();

    private final Path path;
    private final ReadingOptions options;
    private final List<Column> columns = new ArrayList<>();

    private record Cell(String text, JsonToken token) {}

    public JsonLinesFile(Path path, ReadingOptions options) {
        this.path = path;
        this.options = options;
        if (options.lacksHeader()) {
            throw new BadInputException("JSON Lines name their own values. Leave out --no-header and --columns.");
        }
        if (!Files.isRegularFile(path)) {
            throw new BadInputException(path + " is not a regular file. Check the path.");
        }
        read((line, cells) -> {
            cells.keySet().forEach(name -> columns.add(new Column(columns.size(), name)));
            return false;
        });
    }

    @Override
    public List<Column> columns() {
        return List.copyOf(columns);
    }

    @Override
    public boolean hasColumn(String name) {
        return columns.stream().anyMatch(column -> column.name().equals(name));
    }

    @Override
    public Column column(String name) {
        return columns.stream()
                .filter(column -> column.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        "The first object of " + path + " has no " + Messages.quote(name) + ". Check the name."));
    }

    @Override
    public DecimalColumn decimals(Column column) {
        return new DecimalColumn(column, options.decimalMark == null ? DecimalMark.POINT : options.decimalMark, true);
    }

    @Override
    public String describe() {
        return "JSON Lines";
    }

    @Override
    public void forEachRow(Consumer<InputRow> action) {
        List<String> names = columns.stream().map(Column::name).toList();
        read((line, cells) -> {
            if (cells.size() != names.size() || !cells.keySet().containsAll(names)) {
                throw errorAt(
                        line,
                        "the names differ from those of the first object. Give each object the same names, with null for a missing value.");
            }
            List<String> texts = new ArrayList<>();
            BitSet strings = new BitSet();
            BitSet nulls = new BitSet();
            for (String name : names) {
                Cell cell = Objects.requireNonNull(cells.get(name));
                strings.set(texts.size(), cell.token() == JsonToken.VALUE_STRING);
                nulls.set(texts.size(), cell.token() == JsonToken.VALUE_NULL);
                texts.add(cell.text());
            }
            action.accept(new InputRow(path, line, texts, nulls, strings));
            return true;
        });
    }

    private void read(BiPredicate<Long, Map<String, Cell>> goOn) {
        try (Reader text = Encoding.of(path, options.encoding).open(path);
                JsonParser json = JSON.createParser(text)) {
            try {
                boolean wanted = true;
                while (wanted && json.nextToken() != null) {
                    long line = json.currentTokenLocation().getLineNr();
                    wanted = goOn.test(line, cells(json, line));
                }
            } catch (StreamConstraintsException e) {
                String problem = String.valueOf(e.getOriginalMessage());
                throw errorAt(
                        json.currentLocation().getLineNr(),
                        problem.startsWith("String value length") ? RowLimit.OF_DATA.refusal() : problem);
            } catch (JsonProcessingException e) {
                throw errorAt(json.currentLocation().getLineNr(), e.getOriginalMessage());
            }
        } catch (IOException e) {
            throw new BadInputException(Messages.unreadable(path, e));
        }
    }

    private Map<String, Cell> cells(JsonParser json, long line) throws IOException {
        if (json.currentToken() != JsonToken.START_OBJECT) {
            throw errorAt(line, "this is not an object. Write one object on each line.");
        }
        Map<String, Cell> cells = new LinkedHashMap<>();
        long characters = 0;
        for (String name; (name = json.nextFieldName()) != null; ) {
            JsonToken token = json.nextToken();
            if (!token.isScalarValue()) {
                throw errorAt(line, Messages.quote(name) + " must be a string, a number, true, false or null.");
            }
            String text = token == JsonToken.VALUE_NULL ? "" : json.getText();
            characters += name.length() + text.length();
            if (characters > RowLimit.OF_DATA.characters()) {
                throw errorAt(line, RowLimit.OF_DATA.refusal());
            }
            if (text.indexOf(Encoding.UNDECODABLE) >= 0) {
                throw errorAt(
                        line,
                        Messages.quote(name)
                                + " cannot be decoded, or has the noncharacter U+FFFF. Give --encoding, or correct the value.");
            }
            cells.put(name, new Cell(text, token));
        }
        return cells;
    }

    private BadInputException errorAt(long line, String problem) {
        return new BadInputException(path + ", line " + line + ": " + problem);
    }
}
