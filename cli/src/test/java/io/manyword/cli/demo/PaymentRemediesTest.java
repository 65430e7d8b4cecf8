package io.manyword.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.cli.delimited.DelimitedFile;
import io.manyword.cli.delimited.ReadingOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Does what each error about a file of payments suggests. A slash ends a line, and a star is 1,000 letters. */
class PaymentRemediesTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            '' | 1 | Give at least one | a,b,1
            a,,1 | 1 | Fill it in | a,b,1
            a,b,1/Total,,1 | 1 | remove the row | a,b,1
            a,*x,1 | 1 | Shorten it | a,*,1
            a,b,$1 | 1 | with no unit | a,b,1
            a,b,0.1000000000000000001 | 1 | Round it | a,b,0.1
            a,b,50000000000000000 | 2 | --repeat | a,b,50000000000000000
            a,b,92233720368547758.08 | 1 | overflow | a,b,92233720368547758.07
            """)
    void theMendedFileIsRead(String rows, long repeats, String remedy, String mended) throws IOException {
        assertThatThrownBy(() -> read(rows, repeats)).hasMessageContaining(remedy);
        assertThat(read(mended, 1).count()).isEqualTo(1);
    }

    private Payments read(String rows, long repeats) throws IOException {
        String text = "from,to,amount\n" + rows.replace('/', '\n').replace("*", "x".repeat(1_000));
        DelimitedFile file = DelimitedFile.open(
                Files.writeString(directory.resolve("in.csv"), text), List.of("from"), new ReadingOptions());
        return new FilePayments(file, file.column("from"), file.column("to"), file.column("amount"), repeats);
    }
}
