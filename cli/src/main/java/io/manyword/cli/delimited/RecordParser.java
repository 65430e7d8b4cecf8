package io.manyword.cli.delimited;

import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.csv.QuoteMode;
import org.jspecify.annotations.Nullable;

/** Splits text into records with Commons CSV, in bounded memory. */
final class RecordParser {
    /** More than the parser reads ahead of the record that it is in. */
    private static final int READ_AHEAD = 1 << 15;

    private final CSVParser parser;
    private final Iterator<CSVRecord> records;
    private final char delimiter;
    private final RowLimit limit;

    /** The text from the latest record on, and the position where that begins. */
    private final StringBuilder recent = new StringBuilder();

    private BitSet omitted = new BitSet();
    private long recentStart;
    private int charactersLeft;
    private long line;

    /** A record that cannot be split. The message goes after the file and the line. */
    static final class MalformedException extends IOException {
        private static final long serialVersionUID = 1;

        MalformedException(String problem) {
            super(problem);
        }
    }

    RecordParser(Reader text, char delimiter, RowLimit limit) throws IOException {
        this.delimiter = delimiter;
        this.limit = limit;
        CSVFormat format = CSVFormat.RFC4180
                .builder()
                .setDelimiter(delimiter)
                .setIgnoreSurroundingSpaces(true)
                // This makes the parser give null for an empty cell without quotes.
                .setQuoteMode(QuoteMode.ALL_NON_NULL)
                .get();
        parser = format.parse(new FilterReader(text) {
            @Override
            public int read(char[] buffer, int offset, int length) throws IOException {
                if (charactersLeft < 0) {
                    throw new MalformedException(limit.refusal());
                }
                int read = super.read(buffer, offset, length);
                charactersLeft -= Math.max(read, 0);
                recent.append(buffer, offset, Math.max(read, 0));
                return read;
            }
        });
        records = parser.iterator();
    }

    /** The cells of the next record, or null at the end. */
    @Nullable
    List<String> next() throws IOException {
        line = parser.getCurrentLineNumber() + 1;
        charactersLeft = limit.characters() + READ_AHEAD;
        try {
            return records.hasNext() ? cellsOf(records.next()) : null;
        } catch (UncheckedIOException e) {
            if (e.getCause() instanceof CSVException) {
                throw new MalformedException("a quoted value is never closed, or text follows its closing quote."
                        + " Close it, and write a quote inside it as \"\".");
            }
            throw Objects.requireNonNull(e.getCause());
        }
    }

    /** Where the latest record began, counting from 1. */
    long line() {
        return line;
    }

    /** The cells of the latest record that have neither text nor quotes. */
    BitSet omitted() {
        return omitted;
    }

    private List<String> cellsOf(CSVRecord record) throws MalformedException {
        int start = (int) (record.getCharacterPosition() - recentStart);
        String[] cells = record.values();
        omitted = new BitSet();
        for (int i = 0; i < cells.length; i++) {
            if (cells[i] == null) {
                omitted.set(i);
                cells[i] = "";
            }
        }
        BlankCells.restore(cells, recent, start, delimiter);
        if (start > READ_AHEAD) {
            recent.delete(0, start);
            recentStart += start;
        }
        return withinLimit(cells);
    }

    private List<String> withinLimit(String[] cells) throws MalformedException {
        int characters = cells.length - 1;
        for (String cell : cells) {
            characters += cell.length();
        }
        if (characters > limit.characters()) {
            throw new MalformedException(limit.refusal());
        }
        return Arrays.asList(cells);
    }
}
