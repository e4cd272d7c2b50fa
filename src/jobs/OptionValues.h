#ifndef fmlbr_app_OptionValues_h
#define fmlbr_app_OptionValues_h

#include "Options.h"
#include "data/Error.h"
#include "data/Files.h"
#include "read/TextInput.h"

#include <algorithm>
#include <cmath>

// The types of value that a row of the table of options can have. Each takes the member of Options that it fills.
namespace fmlbr::app::values
{

/** Nothing unless every piece is a finite number. */
inline std::optional<std::vector<double>>
ParseList(std::string_view text, char separator)
{
  std::vector<double> numbers;
  for (const std::string_view piece : Split(text, separator))
  {
    const std::optional<double> number = ParseNumber(piece);
    if (!number)
    {
      return std::nullopt;
    }
    numbers.push_back(*number);
  }
  return numbers;
}

template <typename T>
inline constexpr bool isList = false;
template <typename T>
inline constexpr bool isList<std::vector<T>> = true;

/** A value that `parse` takes from the text, or else is not what is `expected`. A list makes the option repeatable. */
template <typename T, typename TOwner, typename TParse>
Value
Parsed(T TOwner::*member, const std::string & form, const std::string & expected, TParse parse)
{
  const auto store = [=](Options & options, const char * name, std::string_view text) {
    const auto value = parse(text);
    if (!value)
    {
      Refuse(Named(name), " takes ", expected, ", not ", Quote(text));
    }
    if constexpr (isList<T>)
    {
      (options.*member).push_back(*value);
    }
    else
    {
      options.*member = *value;
    }
  };
  return { isList<T> ? Value::Kind::Repeated : Value::Kind::Once, form, store };
}

inline Value
Switch(bool Options::*member)
{
  return { Value::Kind::Switch, "", [=](Options & options, const char *, std::string_view) {
            options.*member = true;
          } };
}

template <typename TMember>
Value
File(TMember member, const char * form = "FILE")
{
  return Parsed(member, form, "the name of a file", [](std::string_view text) {
    return text.empty() ? std::nullopt : std::optional<std::string>(text);
  });
}

inline Value
ImageFile(Image Options::*member, ImageUse use)
{
  return { Value::Kind::Image, "FILE", {}, member, use };
}

/** The numbers that an option takes. */
struct Range
{
  const char * description;
  bool (*holds)(double);
};
inline constexpr Range finite{ "a finite number", [](double) { return true; } };
inline constexpr Range positive{ "a positive, finite number", [](double value) { return value > 0; } };
inline constexpr Range notNegative{ "a finite number that is not negative", [](double value) { return value >= 0; } };

inline Value
Number(std::optional<double> Options::*member, Range range, const char * form = "NUMBER")
{
  return Parsed(member, form, range.description, [range](std::string_view text) {
    const std::optional<double> number = ParseNumber(text);
    return number && range.holds(*number) ? number : std::nullopt;
  });
}

template <typename TMember, typename TWhole>
Value
Whole(TMember member, TWhole least, TWhole most)
{
  return Parsed(member, "N", Text("a whole number from ", least, " to ", most), [=](std::string_view text) {
    const double number = ParseNumber(text).value_or(NAN);
    const bool   fits = number >= static_cast<double>(least) && number <= static_cast<double>(most);
    return fits && number == std::floor(number) ? std::optional(static_cast<TWhole>(number)) : std::nullopt;
  });
}

/** The words, between bars, stand for `first` and the values after it. */
template <typename TMember, typename T>
Value
Choice(TMember member, const char * words, T first)
{
  std::string quoted;
  for (const std::string_view word : Split(words, '|'))
  {
    quoted += (quoted.empty() ? "" : ", ") + Quote(word);
  }
  return Parsed(member, words, Text(words, ", that is one of ", quoted), [=](std::string_view text) {
    const auto choices = Split(words, '|');
    const auto chosen = std::find(choices.begin(), choices.end(), ToLower(text));
    const auto value = static_cast<T>(static_cast<int>(first) + (chosen - choices.begin()));
    return chosen == choices.end() ? std::nullopt : std::optional(value);
  });
}

inline Value
Interval(std::optional<std::array<double, 2>> Options::*member)
{
  return Parsed(member, "MIN:MAX", "two numbers, MIN:MAX, with 0 < MIN <= MAX", [](std::string_view text) {
    const auto ends = ParseList(text, ':').value_or(std::vector<double>());
    const bool isValid = ends.size() == 2 && ends[0] > 0 && ends[0] <= ends[1];
    return isValid ? std::optional(std::array{ ends[0], ends[1] }) : std::nullopt;
  });
}

inline Value
Points(std::vector<Landmark> Options::*member, bool takesValue = false)
{
  const auto store = [=](Options & options, const char * name, std::string_view text) {
    const std::optional<Landmark> point = ParseLandmark(text);
    if (!point)
    {
      Refuse(Named(name), " takes a point of finite numbers, x,y or x,y,z without blanks, not ", Quote(text));
    }
    if (!takesValue && text.find('=') != std::string_view::npos)
    {
      Refuse(Named(name), ' ', text, ": only a source of distance takes a start value");
    }
    (options.*member).push_back(*point);
  };
  return { Value::Kind::Points, takesValue ? "P[=VALUE]" : "P", store };
}

} // namespace fmlbr::app::values

#endif
