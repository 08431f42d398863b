package org.rootvault.chart;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringReader;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;
import org.xml.sax.InputSource;

class ChartTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"</text><script>x</script>", "a&amp;b \"c\" 'd' ]]>", "100%s %n", "日本 😀"})
  void labelsStayText(String label) throws Exception {
    Document svg = drawnWith(label);

    assertThat(svg.getElementsByTagName("script").getLength()).isZero();
    assertThat(svg.getElementsByTagName("title").item(0).getTextContent()).isEqualTo(label);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 0xa, 0x1b, 0x202e, 0x2028, 0xdc80})
  void whatIsInvisibleIsSpeltOut(int point) throws Exception {
    Document svg = drawnWith(Character.toString(point));

    assertThat(svg.getElementsByTagName("title").item(0).getTextContent())
        .isEqualTo("\\u%04x", point);
  }

  /** Parses a chart that has the text wherever a chart takes any. */
  private static Document drawnWith(String text) throws Exception {
    Axis axis = Axis.of(text, Axis.Scale.LINEAR);
    Chart chart =
        new Chart(text, axis, axis)
            .add(text, Series.Style.DOTS, 0, List.of(new Series.Point(1, 2)));
    return DocumentBuilderFactory.newInstance()
        .newDocumentBuilder()
        .parse(new InputSource(new StringReader(Chart.svg(chart))));
  }
}
