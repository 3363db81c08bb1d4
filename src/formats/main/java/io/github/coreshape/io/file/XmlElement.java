package io.github.coreshape.io.file;

import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * An element of the XML in a TIFF's tags or beside an image, with the text that follows its start.
 */
public record XmlElement(String name, Map<String, String> attributes, StringBuilder text) {
  /** Returns all elements in their order, or none if it is no XML. Nothing outside it is read. */
  public static List<XmlElement> all(String xml) {
    List<XmlElement> all = new ArrayList<>();
    if (xml.isEmpty() || xml.contains("<!DOCTYPE")) {
      return all;
    }
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    try {
      XMLStreamReader in = factory.createXMLStreamReader(new StringReader(xml));
      while (in.hasNext()) {
        if (in.next() == XMLStreamReader.START_ELEMENT) {
          Map<String, String> attributes = new HashMap<>();
          for (int n = 0; n < in.getAttributeCount(); n++) {
            attributes.put(in.getAttributeLocalName(n), in.getAttributeValue(n));
          }
          all.add(new XmlElement(in.getLocalName(), attributes, new StringBuilder()));
        } else if (in.isCharacters() && !all.isEmpty()) {
          all.get(all.size() - 1).text.append(in.getText());
        }
      }
      return all;
    } catch (XMLStreamException e) {
      return List.of();
    }
  }

  /** Returns an attribute, which is empty if it is absent. */
  public String get(String attribute) {
    return attributes.getOrDefault(attribute, "");
  }

  public long count(String attribute, long otherwise) {
    return get(attribute).matches("\\d{1,9}") ? Long.parseLong(get(attribute)) : otherwise;
  }
}
