package io.github.coreshape.io.file;

import java.io.IOException;
import java.io.StringReader;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** The XML in a TIFF's tags or beside an image. Nothing outside it is read. */
public final class Xml {
  private Xml() {}

  /** Returns the elements of a name ("*" for any) below the root, or none if it is no XML. */
  public static List<Element> elements(String xml, String name) {
    if (xml.isEmpty() || xml.contains("<!DOCTYPE")) {
      return List.of();
    }
    DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
    factory.setAttribute("jdk.xml.maxElementDepth", "200"); // Its text is gathered by recursion.
    try {
      DocumentBuilder parser = factory.newDocumentBuilder();
      parser.setErrorHandler(new DefaultHandler()); // Else errors are printed too.
      return within(
          parser.parse(new InputSource(new StringReader(xml))).getDocumentElement(), name);
    } catch (ParserConfigurationException | SAXException | IOException e) {
      return List.of();
    }
  }

  public static List<Element> within(Element parent, String name) {
    NodeList found = parent.getElementsByTagNameNS("*", name);
    return IntStream.range(0, found.getLength()).mapToObj(n -> (Element) found.item(n)).toList();
  }

  public static long count(Element element, String attribute, long otherwise) {
    String text = element.getAttribute(attribute);
    return text.matches("\\d{1,9}") ? Long.parseLong(text) : otherwise;
  }
}
